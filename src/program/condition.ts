import { applyOperator } from "./operators.js";
import { extend, formatValue, type Value, type Width } from "./value.js";

/** A register or a cell of memory whose final value a test looks at. */
export type Observable = {
  /** As results print it: `1:r1`, `0:x10`, `a`, `a+100`, `t[1]`. Within a test, one name has one value. */
  readonly name: string;
  /** The declared type through which the value is read. Without one, it is a signed 64-bit value. */
  readonly type?: { readonly width: Width; readonly signed: boolean };
} & (
  | {
      readonly kind: "register";
      /** An index into `Program.threads`. */ readonly thread: number;
      readonly register: string;
    }
  | {
      readonly kind: "memory";
      readonly address: Value;
      /** Present if the test names this cell only as a part of a whole array. */
      readonly array?: { readonly name: string; readonly length: number };
    }
);

export const INEQUALITIES = ["<", "<=", ">", ">="] as const;

interface Sides {
  readonly left: Observable;
  readonly right: Value | Observable;
}

export type Inequality = {
  readonly kind: "inequality";
  readonly symbol: (typeof INEQUALITIES)[number];
} & Sides;
export type Comparison = ({ readonly kind: "equals" } & Sides) | Inequality;

/** `and` of nothing is true, and `or` of nothing is false. */
export type Proposition =
  | Comparison
  | { readonly kind: "not"; readonly operand: Proposition }
  | { readonly kind: "and" | "or"; readonly operands: readonly Proposition[] };

export interface Condition {
  readonly quantifier: "exists" | "~exists" | "forall";
  readonly proposition: Proposition;
}

/** What a verdict is about: the proposition, or its negation under `forall`. */
export function outcomeOf({ quantifier, proposition }: Condition): Proposition {
  return quantifier === "forall" ? { kind: "not", operand: proposition } : proposition;
}

/** The raw content of a register or cell at the end of a run. */
export type FinalValues = (observable: Observable) => Value;

/** A raw value as the observable's type reads it. */
export function observedValue({ type }: Observable, raw: Value): Value {
  return type ? (extend(raw, type.width, type.signed) ?? raw) : raw;
}

export function formatObserved(observable: Observable, value: Value, locations: readonly string[]): string {
  return formatValue(value, locations, observable.type?.signed ?? true);
}

export function arrayOf(observable: Observable): { name: string; length: number } | undefined {
  return observable.kind === "memory" ? observable.array : undefined;
}

/** The name under which a final state lists it. */
export function listedName(observable: Observable): string {
  return (arrayOf(observable) ?? observable).name;
}

/** The values of an array's elements as one: `{0,1}`. As in herd, a single value has no braces. */
export function formatElements(values: readonly string[]): string {
  return values.length === 1 ? values[0]! : `{${values.join()}}`;
}

/**
 * An inequality as an operator, which is unsigned if either side's type is, as in C. Narrower types are already
 * extended. It is false where the operator has no result: between an address and a number or another location.
 */
export function asOperation({ symbol, left, right }: Inequality): {
  operator: "lt" | "ge" | "ltu" | "geu";
  operands: readonly [Value | Observable, Value | Observable];
} {
  const unsigned = [left, right].some(
    (side) => typeof side !== "bigint" && side.type?.width === 8 && !side.type.signed,
  );
  return {
    operator: `${symbol.endsWith("=") ? "ge" : "lt"}${unsigned ? "u" : ""}`,
    operands: symbol === "<" || symbol === ">=" ? [left, right] : [right, left],
  };
}

export function isSatisfied(proposition: Proposition, final: FinalValues): boolean {
  const valueOf = (side: Value | Observable): Value =>
    typeof side === "bigint" ? side : observedValue(side, final(side));
  switch (proposition.kind) {
    case "equals":
      return valueOf(proposition.left) === valueOf(proposition.right);
    case "inequality": {
      const { operator, operands } = asOperation(proposition);
      return applyOperator(operator, valueOf(operands[0]), valueOf(operands[1])) === 1n;
    }
    case "not":
      return !isSatisfied(proposition.operand, final);
    case "and":
      return proposition.operands.every((operand) => isSatisfied(operand, final));
    case "or":
      return proposition.operands.some((operand) => isSatisfied(operand, final));
  }
}

function operandsIn(proposition: Proposition): (Observable | Value)[] {
  if ("left" in proposition) return [proposition.left, proposition.right];
  return proposition.kind === "not"
    ? operandsIn(proposition.operand)
    : proposition.operands.flatMap(operandsIn);
}

/** Every observable that the proposition mentions, perhaps more than once. */
export function observablesIn(proposition: Proposition): Observable[] {
  return operandsIn(proposition).filter((operand) => typeof operand !== "bigint");
}

export function constantsIn(proposition: Proposition): Value[] {
  return operandsIn(proposition).filter((operand) => typeof operand === "bigint");
}
