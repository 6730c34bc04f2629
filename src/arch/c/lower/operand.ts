import { constant, evaluate, type Expression } from "../../../program/expression.js";
import type { Span } from "../../../program/sequencing.js";
import { numberValue, type Value } from "../../../program/value.js";
import { LIMITS, TOO_DEEP } from "../../../text/limits.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { INT_TYPE, pointerTo, type CType, type ScalarType } from "./types.js";

/** A value whose side effects have been emitted. What is left of it is computed where it is used. */
export interface Operand {
  readonly kind: "value";
  readonly expression: Expression;
  readonly type: ScalarType;
  /** The depth of `expression`, which a long chain of operators raises without any recursion. */
  readonly height: number;
  /** The stores of its assignments that no sequence point has followed. What uses the value does not wait for them. */
  readonly pending: readonly Span[];
  /** For a `void*` that is no constant: an address in the object that it is known to point into. */
  readonly pointsTo?: Value;
}

/** An object or a part of one. The value of a struct is also one of these, in a temporary object if need be. */
export interface Lvalue {
  readonly kind: "object";
  readonly address: Operand;
  readonly type: CType;
  readonly at: Token;
  /** It is a whole variable, so an access beyond it leaves its location. */
  readonly isWhole?: boolean;
}

export type Meaning = Operand | Lvalue | { readonly kind: "void"; readonly name: string; readonly at: Token };

export function operand(expression: Expression, type: ScalarType = INT_TYPE): Operand {
  return { kind: "value", expression, type, height: 0, pending: [] };
}

export function integer(value: bigint | number, type: ScalarType = INT_TYPE): Operand {
  return operand(constant(numberValue(value)), type);
}

export function variableAt(address: Value, type: CType, at: Token): Lvalue {
  return { kind: "object", address: operand(constant(address), pointerTo(type)), type, at, isWhole: true };
}

export function constantIn({ expression }: Operand): Value | undefined {
  return expression.kind === "constant" ? expression.value : undefined;
}

/** The result of an operation on `operands`. Only constants are folded, so no dependency is lost. */
export function computed(
  expression: Expression,
  type: ScalarType,
  at: Token,
  ...operands: Operand[]
): Operand {
  const pending = operands.flatMap((part) => part.pending);
  const known = operands.every((part) => constantIn(part) !== undefined)
    ? evaluate(expression, () => 0n)
    : undefined;
  if (known !== undefined) return { ...operand(constant(known), type), pending };
  const height = 1 + Math.max(...operands.map((part) => part.height));
  if (height > LIMITS.nesting) throw errorAt(at, TOO_DEEP);
  return { kind: "value", expression, type, height, pending };
}
