import { readConstant, readNumber, startsNumber } from "../../litmus/constants.js";
import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import type { CellCode } from "../../litmus/table.js";
import { binary, constant, register, type Expression } from "../../program/expression.js";
import { signedPart } from "../../program/value.js";
import { ppcRegister, REGISTER_SPELLINGS } from "./registers.js";

/** Reads what follows a mnemonic. */
export type ReadOperands = (scanner: Scanner, reading: Reading) => CellCode;
export type Definition = readonly [mnemonic: string, read: ReadOperands];

export const ZERO = constant(0n);

/** `r3`, `%r3`, or `3` as compilers write it. */
export function readRegister(scanner: Scanner): string {
  const prefix = scanner.accept("%") ? "%" : scanner.isKind("number") ? "r" : "";
  const found = ppcRegister(prefix + scanner.word);
  if (!found) throw scanner.expected("a register", REGISTER_SPELLINGS);
  scanner.advance();
  return found.name;
}

export function readSource(scanner: Scanner): Expression {
  return register(readRegister(scanner));
}

/** The ISA's (RA|0): in this place `r0` is the number 0, and so carries no dependency. */
export function readSourceOrZero(scanner: Scanner): Expression {
  const name = readRegister(scanner);
  return name === "r0" ? ZERO : register(name);
}

/** An operand that another follows. */
export function leading<Operand>(read: (scanner: Scanner) => Operand, scanner: Scanner): Operand {
  const operand = read(scanner);
  scanner.expect(",");
  return operand;
}

export function readNumberUpTo(scanner: Scanner, most: number): number {
  const { start } = scanner;
  const value = signedPart(readNumber(scanner));
  if (value < 0n || value > most) throw scanner.error(`expected a number from 0 to ${most}`, start);
  return Number(value);
}

export function sum(left: Expression, right: Expression): Expression {
  const isZero = (operand: Expression): boolean => operand.kind === "constant" && operand.value === 0n;
  return isZero(left) ? right : isZero(right) ? left : binary("add", left, right);
}

/** Whether each relocation gives the upper half of an address. Here that half is 0, and the lower is all of it. */
const RELOCATIONS: ReadonlyMap<string, boolean> = new Map([
  ...["ha", "h", "toc@ha", "toc@h"].map((name) => [name, true] as const),
  ...["", "l", "toc@l"].map((name) => [name, false] as const),
]);

/** A location's address, as `x`, `x+4` or with a relocation such as `x@toc@l`. */
export function readSymbol({ scanner, locations }: Reading): { value: Expression; isUpperHalf: boolean } {
  const { start, text } = scanner;
  if (scanner.isKind("name") && locations.find(text) === undefined) {
    if (ppcRegister(scanner.word)) throw scanner.expected("a number or a location");
    if (/^\.LC\d/.test(text))
      throw scanner.error(
        `${text} is a cell in which the compiler keeps an address; give it one in the initial state, as in "{ ${text}=x; }"`,
      );
  }
  let value = constant(readConstant(scanner, locations.addressOf));
  const suffixes: string[] = [];
  while (scanner.accept("@")) suffixes.push(scanner.name("a relocation").toLowerCase());
  const isUpperHalf = RELOCATIONS.get(suffixes.join("@"));
  if (isUpperHalf === undefined)
    throw scanner.error(
      `"@${suffixes.join("@")}" is not supported; use "@ha" and "@l", with or without "@toc"`,
      start,
    );
  if (suffixes.length > 0 && startsNumber(scanner)) value = sum(value, constant(readNumber(scanner)));
  return { value: isUpperHalf ? ZERO : value, isUpperHalf };
}

/** A number or a location's address. */
export function readImmediate(reading: Reading): Expression {
  return startsNumber(reading.scanner) ? constant(readNumber(reading.scanner)) : readSymbol(reading).value;
}

/** `base` is absent where the instruction has none. */
export interface Address {
  readonly base?: string;
  readonly address: Expression;
}

/** `8(r5)`, or `8,r5` as in old tests. */
export function readDisplaced(reading: Reading): Address {
  const { scanner, warnings } = reading;
  const offset = scanner.is("(") ? ZERO : readImmediate(reading);
  const isBracketed = scanner.accept("(");
  if (!isBracketed && !scanner.accept(",")) throw scanner.expected('an address such as "0(r5)"');
  const { start, text } = scanner;
  const base = readRegister(scanner);
  if (isBracketed) scanner.expect(")");
  if (text === "0") return { address: offset };
  if (base === "r0") {
    const message = "as in herd, this address is read from r0; a processor takes the number 0 in its place";
    warnings.push({ message, place: scanner.source.placeOf(start) });
  }
  return { base, address: sum(register(base), offset) };
}

/** `r5,r6`. */
export function readIndexed({ scanner }: Reading): Address {
  const base = leading(readSourceOrZero, scanner);
  return { base: base.kind === "register" ? base.name : undefined, address: sum(base, readSource(scanner)) };
}
