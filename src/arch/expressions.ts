import {
  binary,
  constant,
  evaluate,
  extended,
  registersIn,
  select,
  ZERO,
  type Expression,
} from "../program/expression.js";
import { ALL_ONES, type Operator } from "../program/operators.js";
import { isAddress, numberValue, type Value, type Width } from "../program/value.js";

// The computations that the instructions of several architectures are made of.

export type Unary = (operand: Expression) => Expression;
export type Binary<Result = Expression> = (left: Expression, right: Expression) => Result;

export function isConstant(expression: Expression, value: bigint): boolean {
  return expression.kind === "constant" && expression.value === value;
}

export function addressesIn(expression: Expression): Value[] {
  if (expression.kind === "constant") return isAddress(expression.value) ? [expression.value] : [];
  if (expression.kind === "register") return [];
  if (expression.kind === "extend") return addressesIn(expression.operand);
  if (expression.kind === "binary") return [expression.left, expression.right].flatMap(addressesIn);
  return [expression.condition, expression.then, expression.otherwise].flatMap(addressesIn);
}

/** An expression without registers has no dependency to lose. */
export function folded(expression: Expression): Expression {
  const value = registersIn(expression).length === 0 ? evaluate(expression, () => 0n) : undefined;
  return value === undefined ? expression : constant(value);
}

/** Cuts and extends a value, at once if it is a constant. */
export function cut(value: Expression, width: Width, signed: boolean): Expression {
  const result = extended(value, width, signed);
  return value.kind === "constant" ? folded(result) : result;
}

export const signedWord: Unary = (operand) => extended(operand, 4, true);
export const unsignedWord: Unary = (operand) => extended(operand, 4, false);
export const upperWord: Unary = (operand) => binary("shru", operand, constant(32n));
export const isZero: Unary = (operand) => binary("eq", operand, ZERO);
export const inverted: Unary = (operand) => folded(binary("xor", operand, constant(ALL_ONES)));

export function plain(operator: Operator): Binary {
  return (left, right) => binary(operator, left, right);
}

/** Leaves out a summand that is the constant 0. */
export function plus(base: Expression, offset: Expression | number): Expression {
  const added = typeof offset === "number" ? constant(numberValue(offset)) : offset;
  return isConstant(base, 0n) ? added : isConstant(added, 0n) ? base : binary("add", base, added);
}

/** In the low `width` bytes. It is how many powers of two are larger. */
export function leadingZeros(value: Expression, width: Width): Expression {
  const isBelow = (_: unknown, bit: number): Expression =>
    binary("ltu", extended(value, width, false), constant(1n << BigInt(bit)));
  return Array.from({ length: 8 * width }, isBelow).reduce(plain("add"));
}

/** The upper half of a 128-bit product, by long multiplication in 32-bit digits. */
export function upperProduct(left: Expression, right: Expression): Expression {
  const [high, low] = [upperWord, unsignedWord];
  const first = binary(
    "add",
    binary("mul", high(left), low(right)),
    high(binary("mul", low(left), low(right))),
  );
  const second = binary("add", binary("mul", low(left), high(right)), low(first));
  return binary("add", binary("add", binary("mul", high(left), high(right)), high(first)), high(second));
}

/** Read as unsigned, a negative `factor` is too large by 2^64, which adds `other` to the upper half. */
export function correctForSign(product: Expression, factor: Expression, other: Expression): Expression {
  return binary("sub", product, select(binary("lt", factor, ZERO), other, ZERO));
}

export function signedUpperProduct(left: Expression, right: Expression): Expression {
  return correctForSign(correctForSign(upperProduct(left, right), left, right), right, left);
}
