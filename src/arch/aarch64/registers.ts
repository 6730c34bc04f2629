import type { RegisterName } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { extended, register, ZERO, type Expression } from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import type { Size } from "../arm-common/bits.js";
import { folded } from "../expressions.js";
import { leading, NO_VECTORS, refusalOf } from "../instruction-set.js";

export const [ZERO_REGISTER, STACK_POINTER] = ["XZR", "SP"];

function bothSizes(name: string, wordName: string, rank: number): [string, RegisterName][] {
  return [
    [name.toLowerCase(), { name, rank }],
    [wordName.toLowerCase(), { name, rank, part: { name: wordName, width: 4 } }],
  ];
}

const REGISTERS: ReadonlyMap<string, RegisterName> = new Map([
  ...Array.from({ length: 31 }, (_, rank) => bothSizes(`X${rank}`, `W${rank}`, rank)).flat(),
  ...bothSizes(ZERO_REGISTER, "WZR", 31),
  ...bothSizes(STACK_POINTER, "WSP", 32),
  ["fp", { name: "X29", rank: 29 }],
  ["lr", { name: "X30", rank: 30 }],
]);

export const REGISTER_SPELLINGS: readonly string[] = [...REGISTERS.keys()].map((name) => name.toUpperCase());

/** A name that starts with `%` is one of herd's symbolic registers, of which there are any number. */
export function aarch64Register(spelling: string): RegisterName | undefined {
  return /^%\w/.test(spelling) ? { name: spelling, rank: 33 } : REGISTERS.get(spelling);
}

/** A register as an instruction names it. */
export interface Operand {
  /** Absent for `XZR`, which holds 0, keeps nothing and carries no dependency. */
  readonly name?: string;
  readonly size: Size;
  /** All 64 bits, whatever the size. */
  readonly value: Expression;
}

export function operandOf(name: string, size: Size): Operand {
  return name === ZERO_REGISTER ? { size, value: ZERO } : { name, size, value: register(name) };
}

/** It must have the `size`, if one is given. A symbolic register is `%a`, `X%a` or `W%a`. */
export function readRegister(scanner: Scanner, size?: Size): Operand {
  const { start } = scanner;
  const hasPrefix = /^[wx]$/.test(scanner.word) && scanner.isFollowedBy("%");
  const isWord = hasPrefix && scanner.is("w");
  if (hasPrefix) scanner.advance();
  const found = aarch64Register(scanner.accept("%") ? `%${scanner.word}` : scanner.word);
  if (!found) {
    const refusal = refusalOf(scanner, [[/^([bhsdqvzp]\d+(\.\w+)?|\{)$/, NO_VECTORS]]);
    throw refusal ?? scanner.expected("a register", REGISTER_SPELLINGS);
  }
  const operand = operandOf(found.name, isWord || found.part ? 4 : 8);
  if (size && size !== operand.size)
    throw scanner.error(
      `expected ${size === 4 ? "a W" : "an X"} register, but found "${scanner.text}"`,
      start,
    );
  scanner.advance();
  return operand;
}

/** A register that another operand follows. */
export function readLeading(scanner: Scanner, size?: Size): Operand {
  return leading(scanner, () => readRegister(scanner, size));
}

/** Writing a `W` register clears the upper half. */
export function fitted(value: Expression, size: Size): Expression {
  return folded(extended(value, size, false));
}

export function write({ name, size }: Operand, value: Expression): Operation[] {
  return name === undefined ? [] : [{ kind: "assign", target: name, value: fitted(value, size) }];
}
