import type { RegisterName } from "../../litmus/dialect.js";
import { binary, constant, register, type Expression } from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import { numberValue, type Width } from "../../program/value.js";
import { cut } from "../expressions.js";

/** A register, or a part of one. */
export interface RegisterOperand {
  readonly kind: "register";
  /** The whole register. */
  readonly name: string;
  readonly rank: number;
  readonly width: Width;
  /** `ah`, `bh`, `ch` and `dh` are the second byte. */
  readonly isHighByte: boolean;
  /** The 32-bit dialect holds its registers sign-extended, so that a negative index moves an address down. */
  readonly holdsSigned: boolean;
}

export type RegisterFile = ReadonlyMap<string, RegisterOperand>;

/** In herd's order. Each row is the names for 8, 4, 2 and 1 bytes, and the high byte. */
const SPELLINGS: readonly (readonly string[])[] = [
  ...["a", "b", "c", "d"].map((name) => [`r${name}x`, `e${name}x`, `${name}x`, `${name}l`, `${name}h`]),
  ...["si", "di", "bp", "sp"].map((name) => [`r${name}`, `e${name}`, name, `${name}l`]),
  ...[8, 9, 10, 11, 12, 13, 14, 15].map((number) => ["", "d", "w", "b"].map((size) => `r${number}${size}`)),
];
const WIDTHS = [8, 4, 2, 1, 1] as const;

export function registerFile(registerWidth: 4 | 8): RegisterFile {
  const holdsSigned = registerWidth === 4;
  const file = new Map<string, RegisterOperand>();
  SPELLINGS.slice(0, 2 * registerWidth).forEach((spellings, rank) => {
    const name = holdsSigned ? spellings[1]!.toUpperCase() : spellings[0]!;
    spellings.forEach((spelling, index) => {
      const width = WIDTHS[index]!;
      if (width > registerWidth) return;
      file.set(spelling, { kind: "register", name, rank, width, isHighByte: index === 4, holdsSigned });
    });
  });
  return file;
}

/** As a condition or an initial state names it. A type cannot describe a high byte, so that has no name there. */
export function registerName(file: RegisterFile, spelling: string): RegisterName | undefined {
  const found = file.get(spelling);
  if (!found || found.isHighByte) return undefined;
  const { name, rank, width, holdsSigned } = found;
  if (width === (holdsSigned ? 4 : 8)) return { name, rank };
  return { name, rank, part: { name: holdsSigned ? spelling.toUpperCase() : spelling, width } };
}

export function accumulator(file: RegisterFile, width: Width): RegisterOperand {
  return file.get(SPELLINGS[0]![WIDTHS.indexOf(width)]!)!;
}

/** `rdx` or a part of it. */
export function dataRegister(file: RegisterFile, width: Width): RegisterOperand {
  return file.get(SPELLINGS[3]![WIDTHS.indexOf(width)]!)!;
}

/** The register's bits, with whatever lies above them. */
export function lowBits({ name, isHighByte }: RegisterOperand): Expression {
  return isHighByte ? binary("shru", register(name), constant(8n)) : register(name);
}

/** The whole register after a write. A 32-bit write clears the upper half; a narrower one keeps the rest. */
export function afterWrite(target: RegisterOperand, value: Expression): Expression {
  const { name, width, isHighByte, holdsSigned } = target;
  if (width >= 4) return cut(value, width, holdsSigned);
  const shift = isHighByte ? 8n : 0n;
  const kept = binary("and", register(name), constant(numberValue(~((256n ** BigInt(width) - 1n) << shift))));
  const written = cut(value, width, false);
  return binary("or", kept, isHighByte ? binary("shl", written, constant(shift)) : written);
}

export function writeRegister(target: RegisterOperand, value: Expression): Operation {
  return { kind: "assign", target: target.name, value: afterWrite(target, value) };
}
