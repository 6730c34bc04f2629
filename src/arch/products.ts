import { binary, constant, extended, select, type Expression } from "../program/expression.js";

const ZERO = constant(0n);

/** The upper half of a 128-bit product, by long multiplication in 32-bit digits. */
export function upperProduct(left: Expression, right: Expression): Expression {
  const high = (operand: Expression): Expression => binary("shru", operand, constant(32n));
  const low = (operand: Expression): Expression => extended(operand, 4, false);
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
