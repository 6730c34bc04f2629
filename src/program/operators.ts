import { addressValue, isAddress, locationOf, numberValue, signedPart, type Value } from "./value.js";

/** Signed unless the name ends in `u`. Comparisons give 0 or 1. A shift by 64 or more shifts everything out. */
export type Operator =
  | "add" | "sub" | "mul" | "div" | "divu" | "rem" | "remu"
  | "and" | "or" | "xor" | "shl" | "shr" | "shru"
  | "eq" | "ne" | "lt" | "le" | "gt" | "ge" | "ltu" | "geu"; // prettier-ignore

export const ALL_ONES: Value = numberValue(-1);

/** No result for a division by zero, or where it would depend on how locations are laid out in memory. */
export function applyOperator(operator: Operator, left: Value, right: Value): Value | undefined {
  const result =
    isAddress(left) || isAddress(right)
      ? onAddresses(operator, left, right)
      : onNumbers(operator, left, right);
  return typeof result === "boolean" ? BigInt(result) : result;
}

function onNumbers(operator: Operator, left: Value, right: Value): Value | boolean | undefined {
  switch (operator) {
    case "add":
      return numberValue(left + right);
    case "sub":
      return numberValue(left - right);
    case "mul":
      return numberValue(left * right);
    case "div":
      return right === 0n ? undefined : numberValue(signedPart(left) / signedPart(right));
    case "divu":
      return right === 0n ? undefined : left / right;
    case "rem":
      return right === 0n ? undefined : numberValue(signedPart(left) % signedPart(right));
    case "remu":
      return right === 0n ? undefined : left % right;
    case "and":
      return left & right;
    case "or":
      return left | right;
    case "xor":
      return left ^ right;
    case "shl":
      return right >= 64n ? 0n : numberValue(left << right);
    case "shr":
      return numberValue(signedPart(left) >> (right >= 64n ? 64n : right));
    case "shru":
      return right >= 64n ? 0n : left >> right;
    case "eq":
      return left === right;
    case "ne":
      return left !== right;
    case "lt":
      return signedPart(left) < signedPart(right);
    case "le":
      return signedPart(left) <= signedPart(right);
    case "gt":
      return signedPart(left) > signedPart(right);
    case "ge":
      return signedPart(left) >= signedPart(right);
    case "ltu":
      return left < right;
    case "geu":
      return left >= right;
  }
}

/** The results that hold wherever the locations lie. */
function onAddresses(operator: Operator, left: Value, right: Value): Value | boolean | undefined {
  const [address, other] = isAddress(left) ? [left, right] : [right, left];
  const sameName = locationOf(left) === locationOf(right);
  switch (operator) {
    case "add":
      return isAddress(other) ? undefined : addressValue(locationOf(address), address + other);
    case "sub":
      if (sameName) return numberValue(left - right);
      return isAddress(right) ? undefined : addressValue(locationOf(left), left - right);
    case "mul":
      return other === 0n ? 0n : other === 1n ? address : undefined;
    case "and":
      return other === 0n ? 0n : other === ALL_ONES || other === address ? address : undefined;
    case "or":
      return other === 0n || other === address ? address : undefined;
    case "xor":
      return other === address ? 0n : other === 0n ? address : undefined;
    case "eq":
    case "ne":
      return onNumbers(operator, left, right);
    case "lt":
    case "le":
    case "gt":
    case "ge":
      return sameName ? onNumbers(operator, left, right) : undefined;
    case "ltu":
    case "geu":
      return sameName ? onNumbers(operator === "ltu" ? "lt" : "ge", left, right) : undefined;
    case "div":
    case "divu":
    case "rem":
    case "remu":
    case "shl":
    case "shr":
    case "shru":
      return undefined;
  }
}
