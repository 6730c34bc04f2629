import {
  binary,
  constant,
  extended,
  masked,
  select,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import { ALL_ONES } from "../../program/operators.js";
import { numberValue } from "../../program/value.js";
import { folded, isConstant } from "../expressions.js";

// Operations on registers of either size. Above that size, an operand and a result may hold anything.

/** In bytes. */
export type Size = 4 | 8;

const number = (value: number): Expression => constant(numberValue(value));
const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;

export const SHIFTS = ["lsl", "lsr", "asr", "ror"] as const;
export type Shift = (typeof SHIFTS)[number];

/** A shift by 0 is left out, so that it works on an address. */
export function shifted(shift: Shift, value: Expression, by: Expression | number, size: Size): Expression {
  const amount = typeof by === "number" ? number(by) : by;
  if (isConstant(amount, 0n)) return value;
  if (shift === "lsl") return folded(binary("shl", value, amount));
  if (shift === "asr") return binary("shr", extended(value, size, true), amount);
  if (shift === "lsr") return binary("shru", extended(value, size, false), amount);
  const places = masked(amount, BigInt(8 * size - 1));
  const rest = folded(binary("sub", number(8 * size), places));
  return binary("or", shifted("lsr", value, places, size), binary("shl", value, rest));
}

/** The `length` bits from `lowest` up, extended. */
export function field(
  value: Expression,
  lowest: number,
  length: number,
  isSigned: boolean = false,
): Expression {
  if (!isSigned) return masked(shifted("lsr", value, lowest, 8), ones(length));
  return shifted("asr", shifted("lsl", value, 64 - lowest - length, 8), 64 - length, 8);
}

/** `into` with the `length` bits from `lowest` up replaced by the low bits of `value`. */
export function inserted(into: Expression, value: Expression, lowest: number, length: number): Expression {
  const kept = masked(into, ALL_ONES ^ (ones(length) << BigInt(lowest)));
  return binary("or", kept, shifted("lsl", field(value, 0, length), lowest, 8));
}

/** A division by zero does not trap, and gives zero. */
export function quotient(left: Expression, right: Expression, size: Size, isSigned: boolean): Expression {
  const [dividend, divisor] = [extended(left, size, isSigned), extended(right, size, isSigned)];
  return select(divisor, binary(isSigned ? "div" : "divu", dividend, divisor), ZERO);
}

/** Reverses the order of the pieces of `piece` bits within each group of `group` bits. */
export function reversed(value: Expression, size: Size, piece: number, group: number = 8 * size): Expression {
  return Array.from({ length: (8 * size) / piece }, (_, index) =>
    shifted("lsl", field(value, index * piece, piece), (index * piece) ^ (group - piece), 8),
  ).reduce((all, part) => binary("or", all, part));
}
