import { extend, formatValue, type Value, type Width } from "./value.js";

/** A register or a cell of memory whose final value a test looks at. */
export type Observable = {
  /** As results print it: `1:r1`, `0:x10`, `a`, `a+100`. Unique within a test. */
  readonly name: string;
  /** The declared type through which the value is read. Without one, it is a signed 64-bit value. */
  readonly type?: { readonly width: Width; readonly signed: boolean };
} & (
  | {
      readonly kind: "register";
      /** An index into `Program.threads`. */ readonly thread: number;
      readonly register: string;
    }
  | { readonly kind: "memory"; readonly address: Value }
);

/** `and` of nothing is true, and `or` of nothing is false. */
export type Proposition =
  | { readonly kind: "equals"; readonly left: Observable; readonly right: Value | Observable }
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

export function isSatisfied(proposition: Proposition, final: FinalValues): boolean {
  switch (proposition.kind) {
    case "equals": {
      const { left, right } = proposition;
      return (
        observedValue(left, final(left)) ===
        (typeof right === "bigint" ? right : observedValue(right, final(right)))
      );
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
  if (proposition.kind === "equals") return [proposition.left, proposition.right];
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
