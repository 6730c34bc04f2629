import {
  binary,
  dependingOn,
  extended,
  ONE,
  register,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import { isZero } from "../expressions.js";
import {
  additionFlags,
  conditionsNamed,
  logicFlags,
  subtractionFlags,
  withCarryIn,
  type Flags,
} from "../flags.js";
import type { Size } from "./bits.js";

// NZCV, as AArch64 and ARMv7 both set and test it.

const PAIRS = [
  ["eq", "ne", register("$zero")],
  ["cs hs", "cc lo", register("$carry")],
  ["mi", "pl", register("$sign")],
  ["vs", "vc", register("$overflow")],
  ["ls", "hi", binary("or", isZero(register("$carry")), register("$zero"))],
  ["lt", "ge", register("$less")],
  ["le", "gt", binary("or", register("$less"), register("$zero"))],
] as const;

export const CONDITIONS = conditionsNamed(PAIRS);

export function oppositeOf(condition: string): string {
  const isIn = (names: string): boolean => names.split(" ").includes(condition);
  const [names, negations] = PAIRS.find(([names, negations]) => isIn(names) || isIn(negations))!;
  return (isIn(names) ? negations : names).split(" ")[0]!;
}

/** A result, of which only the low bytes of its size count, and the flags that the `S` form sets. */
export interface Calculation {
  readonly value: Expression;
  readonly flags: Flags;
  /** What must run first. */
  readonly setUp?: readonly Operation[];
}

export type Calculate = (left: Expression, right: Expression, size: Size) => Calculation;

/** On Arm the carry of a subtraction is set if it does not borrow. */
function withoutBorrow(flags: Flags): Flags {
  return { ...flags, $carry: isZero(flags.$carry!) };
}

function signed(
  size: Size,
  ...values: [Expression, Expression, Expression]
): [Expression, Expression, Expression] {
  return values.map((value) => extended(value, size, true)) as typeof values;
}

export const add: Calculate = (left, right, size) => {
  const value = binary("add", left, right);
  return { value, flags: additionFlags(...signed(size, value, left, right)) };
};

export const subtract: Calculate = (left, right, size) => {
  const value = binary("sub", left, right);
  return { value, flags: withoutBorrow(subtractionFlags(...signed(size, value, left, right))) };
};

/** `ADC` and `SBC`. They read the carry from a copy, since they may also set it. */
export function withCarry(operator: "add" | "sub"): Calculate {
  const [carry, copy] = [register("$carry"), register("$carryIn")];
  return (left, right, size) => {
    const value = binary(operator, binary(operator, left, right), copy);
    const flags = withCarryIn(operator, copy, ...signed(size, value, left, right));
    return {
      value,
      flags: operator === "add" ? flags : withoutBorrow(flags),
      setUp: [{ kind: "assign", target: "$carryIn", value: operator === "add" ? carry : isZero(carry) }],
    };
  };
}

/** AArch64 clears C and V. NZCV is one register, so they too depend on the operands. */
export function clearingFlags(value: Expression, size: Size): Flags {
  const cleared = dependingOn(value, ZERO);
  return { ...logicFlags(extended(value, size, true)), $carry: cleared, $overflow: cleared };
}

/** ARMv7 leaves V, and C unless a shift has given one. */
export function keepingFlags(value: Expression, $carry?: Expression): Flags {
  const { $zero, $sign } = logicFlags(extended(value, 4, true));
  return { $zero, $sign, $carry, $less: binary("xor", $sign!, register("$overflow")) };
}

/** From the four bits of an immediate, N first. */
export function flagsOf(nzcv: bigint): Flags {
  const [n, z, c, v] = [8n, 4n, 2n, 1n].map((bit) => (nzcv & bit) !== 0n);
  const bit = (isSet?: boolean): Expression => (isSet ? ONE : ZERO);
  return { $sign: bit(n), $zero: bit(z), $carry: bit(c), $overflow: bit(v), $less: bit(n !== v) };
}
