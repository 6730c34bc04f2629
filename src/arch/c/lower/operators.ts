import { binary, constant, type Expression } from "../../../program/expression.js";
import type { Operator } from "../../../program/operators.js";
import { isAddress } from "../../../program/value.js";
import { cut } from "../../expressions.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { negation } from "./code.js";
import { arithmetic, commonType, keepsBits, promoted } from "./integers.js";
import type { Lowering } from "./lowering.js";
import { computed, constantIn, integer, type Operand } from "./operand.js";
import {
  INT_TYPE,
  integerType,
  LONG_TYPE,
  representation,
  sizeOf,
  type IntegerType,
  type PointerType,
  type ScalarType,
} from "./types.js";

// What C's operators and conversions make of values. None of this emits code.

const COMPARISONS: readonly Operator[] = ["eq", "ne", "lt", "le", "gt", "ge"];

/** As by a cast. */
export function converted(lowering: Lowering, value: Operand, type: ScalarType, at: Token): Operand {
  if (type.kind === "integer" && type.isBool) return { ...truthOf(value, at), type };
  if (lowering.code.isReachable) lowering.unit.punning.checkConversion(value, type, at);
  return inType(value, type, at);
}

function inType(value: Operand, type: ScalarType, at: Token): Operand {
  const to = representation(type);
  if (keepsBits(representation(value.type), to)) return { ...value, type };
  return computed(cut(value.expression, to.width, to.signed), type, at, value);
}

export function not(value: Operand, at: Token): Operand {
  return computed(negation(value.expression), INT_TYPE, at, value);
}

export function truthOf(value: Operand, at: Token): Operand {
  return not(not(value, at), at);
}

/** The usual arithmetic conversions. */
export function typeOfBoth(first: ScalarType, second: ScalarType): IntegerType {
  return integerType(commonType(promoted(representation(first)), promoted(representation(second))));
}

export function combine(
  lowering: Lowering,
  operator: Operator,
  left: Operand,
  right: Operand,
  at: Token,
): Operand {
  const isComparison = COMPARISONS.includes(operator);
  if (!isComparison && (left.type.kind === "pointer" || right.type.kind === "pointer"))
    return pointerArithmetic(operator, left, right, at);
  if (left.type.kind === "integer") checkTested(lowering, right, at);
  if (right.type.kind === "integer") checkTested(lowering, left, at);
  const isShift = operator === "shl" || operator === "shr";
  const type = typeOfBoth(left.type, isShift ? left.type : right.type);
  const count = isShift && lowering.code.isReachable ? constantIn(right) : undefined;
  if (count !== undefined && count >= 8 * type.width) {
    const shifted = type.width === 8 ? "a long" : "an int";
    throw errorAt(at, `C only defines a shift of ${shifted} by 0 to ${8 * type.width - 1}`);
  }
  const [first, second] = [inType(left, type, at), isShift ? right : inType(right, type, at)];
  const expression = arithmetic(operator, type, first.expression, second.expression);
  return computed(expression, isComparison ? INT_TYPE : type, at, first, second);
}

function pointerArithmetic(operator: Operator, left: Operand, right: Operand, at: Token): Operand {
  const [pointer, other] = left.type.kind === "pointer" ? [left, right] : [right, left];
  const { to } = pointer.type as PointerType;
  const isDifference = operator === "sub" && other.type.kind === "pointer";
  const isStep =
    other.type.kind === "integer" && (operator === "add" || (operator === "sub" && pointer === left));
  if (!isDifference && !isStep) throw errorAt(at, `C has no such arithmetic on a pointer; is a "*" missing?`);
  if (to.kind === "void") throw errorAt(at, "arithmetic on a void* is not supported");
  const size = integer(sizeOf(to, at), LONG_TYPE);
  const apply = (what: Operator, first: Operand, second: Operand, type: ScalarType = LONG_TYPE): Operand =>
    computed(binary(what, first.expression, second.expression), type, at, first, second);
  if (isDifference) return apply("div", apply("sub", left, right), size);
  return apply(operator, pointer, apply("mul", other, size), pointer.type);
}

/** A pointer to a part of what `pointer` points to. */
export function offsetBy(pointer: Operand, bytes: number, type: PointerType, at: Token): Operand {
  const moved: Expression = binary("add", pointer.expression, constant(BigInt(bytes)));
  return bytes === 0 ? { ...pointer, type } : computed(moved, type, at, pointer);
}

/** A litmus thread's parameter is never null and equals no number, so a test of one has lost its `*`. */
export function checkTested(lowering: Lowering, value: Operand, at: Token): void {
  if (!lowering.inLitmusThread || !isAddress(constantIn(value) ?? 0n)) return;
  lowering.unit.warn('this tests a pointer, and not what it points to; is a "*" missing?', at);
}
