import { applyOperator, type Operator } from "./operators.js";
import { extend, type Value, type Width } from "./value.js";

/** Never simplified, because a dependency is syntactic: `r1 ^ r1` still depends on `r1`. */
export type Expression =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "register"; readonly name: string }
  | {
      readonly kind: "binary";
      readonly operator: Operator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "extend"; readonly operand: Expression; readonly width: Width; readonly signed: boolean }
  | {
      readonly kind: "select";
      readonly condition: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    };

export function constant(value: Value): Expression {
  return { kind: "constant", value };
}

export const [ZERO, ONE] = [constant(0n), constant(1n)];

export function register(name: string): Expression {
  return { kind: "register", name };
}

export function binary(operator: Operator, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

export function extended(operand: Expression, width: Width, signed: boolean): Expression {
  return width === 8 ? operand : { kind: "extend", operand, width, signed };
}

/** C's `condition ? then : otherwise`. Only the chosen side is evaluated. */
export function select(condition: Expression, then: Expression, otherwise: Expression): Expression {
  return { kind: "select", condition, then, otherwise };
}

/** The same value, which also depends on all that `source` does. */
export function dependingOn(source: Expression, value: Expression): Expression {
  return binary("add", value, binary("xor", source, source));
}

/** No result if some operator has none. */
export function evaluate(expression: Expression, valueOf: (register: string) => Value): Value | undefined {
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "register":
      return valueOf(expression.name);
    case "binary": {
      const left = evaluate(expression.left, valueOf);
      const right = evaluate(expression.right, valueOf);
      return left === undefined || right === undefined
        ? undefined
        : applyOperator(expression.operator, left, right);
    }
    case "extend": {
      const operand = evaluate(expression.operand, valueOf);
      return operand === undefined ? undefined : extend(operand, expression.width, expression.signed);
    }
    case "select": {
      const condition = evaluate(expression.condition, valueOf);
      if (condition === undefined) return undefined;
      return evaluate(condition === 0n ? expression.otherwise : expression.then, valueOf);
    }
  }
}

/** Every register that the expression mentions, perhaps more than once. */
export function registersIn(expression: Expression): string[] {
  switch (expression.kind) {
    case "constant":
      return [];
    case "register":
      return [expression.name];
    case "binary":
      return [...registersIn(expression.left), ...registersIn(expression.right)];
    case "extend":
      return registersIn(expression.operand);
    case "select":
      return [expression.condition, expression.then, expression.otherwise].flatMap(registersIn);
  }
}

export function renamed(expression: Expression, from: string, to: string): Expression {
  return withRegisters(expression, (name) => (name === from ? to : name));
}

export function withRegisters(expression: Expression, rename: (register: string) => string): Expression {
  return substituted(expression, (name) => register(rename(name)));
}

export function substituted(expression: Expression, valueOf: (register: string) => Expression): Expression {
  const inner = (part: Expression): Expression => substituted(part, valueOf);
  switch (expression.kind) {
    case "constant":
      return expression;
    case "register":
      return valueOf(expression.name);
    case "binary":
      return binary(expression.operator, inner(expression.left), inner(expression.right));
    case "extend":
      return { ...expression, operand: inner(expression.operand) };
    case "select":
      return select(inner(expression.condition), inner(expression.then), inner(expression.otherwise));
  }
}

/** Keeps the bits of `mask`, at once if the value is a constant. */
export function masked(value: Expression, mask: bigint): Expression {
  return value.kind === "constant" ? constant(value.value & mask) : binary("and", value, constant(mask));
}
