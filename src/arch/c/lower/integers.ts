import type { ValueType } from "../../../litmus/dialect.js";
import { INT } from "../../../litmus/types.js";
import { binary, extended, type Expression } from "../../../program/expression.js";
import type { Operator } from "../../../program/operators.js";

// C's integer arithmetic as on x86-64, where `long` and `long long` both have 64 bits.
// A value is always kept extended to 64 bits as its type says.

export const UNSIGNED: ValueType = { width: 4, signed: false };
export const LONG: ValueType = { width: 8, signed: true };
export const UNSIGNED_LONG: ValueType = { width: 8, signed: false };

/** The integer promotions. */
export function promoted(type: ValueType): ValueType {
  return type.width < INT.width ? INT : type;
}

/** The usual arithmetic conversions, for promoted types. */
export function commonType(first: ValueType, second: ValueType): ValueType {
  if (first.width !== second.width) return first.width > second.width ? first : second;
  return first.signed ? second : first;
}

/** Whether a conversion leaves all 64 bits as they are. */
export function keepsBits(from: ValueType, to: ValueType): boolean {
  if (to.width === 8) return true;
  return from.signed === to.signed ? from.width <= to.width : to.signed && from.width < to.width;
}

const OVERFLOWING: readonly Operator[] = ["add", "sub", "mul", "div", "shl"];
const ON_UNSIGNED_LONG: Partial<Record<Operator, Operator>> = {
  div: "divu",
  rem: "remu",
  shr: "shru",
  lt: "ltu",
  ge: "geu",
};

/** An operator on values that already have `type`. */
export function arithmetic(
  operator: Operator,
  type: ValueType,
  left: Expression,
  right: Expression,
): Expression {
  // Narrower unsigned values are not negative in 64 bits, so the signed operators serve for them.
  if (type.width === 8 && !type.signed) {
    if (operator === "gt" || operator === "le") return binary(operator === "gt" ? "ltu" : "geu", right, left);
    return binary(ON_UNSIGNED_LONG[operator] ?? operator, left, right);
  }
  const result = binary(operator, left, right);
  return OVERFLOWING.includes(operator) ? extended(result, type.width, type.signed) : result;
}
