import type { Observable, Proposition } from "../program/condition.js";
import type { Value } from "../program/value.js";
import type { Event, Execution } from "./execution.js";
import type { KeptBy } from "./table-axioms.js";

/** One edge of a cycle. `null` is a location's initial store. */
export interface CycleStep {
  readonly from: number | null;
  readonly to: number | null;
  /** `rf`, `co`, `fr`, `po`, or the name that a cat model gives it. */
  readonly relation: string;
  readonly keptBy?: KeptBy;
}

/** An execution that has the outcome, and a cycle that makes it impossible. */
export interface Cycle {
  readonly execution: Execution;
  readonly axiom: string;
  readonly steps: readonly CycleStep[];
}

/** The cycles in which the outcome ends up. Unless `exhaustive`, they are only examples. */
export interface Cycles {
  readonly cycles: readonly Cycle[];
  readonly exhaustive: boolean;
}

export interface KeptOrdering {
  readonly from: Event;
  readonly to: Event;
  readonly keptBy: KeptBy;
}

/** The outcome fails before any order comes into it: the stores cannot supply its values. */
export interface ValueReason {
  readonly kind: "value";
  /** Parts of the outcome and the filter that cannot all hold. None if no run ends at all. */
  readonly parts: readonly Proposition[];
  /** Where the parts speak of one register or cell: what it can end with, and the load that sets it. */
  readonly possible?: {
    readonly observable: Observable;
    readonly values: readonly Value[];
    readonly load?: Pick<Event, "thread" | "instruction">;
  };
}

/** Why an outcome is forbidden. Without any one of the `orderings`, or of the `axioms`, the rest would allow it. */
export type Reason = {
  /** It takes as given that no value comes out of thin air, which the model ensures. */
  readonly noThinAir?: boolean;
} & (
  | ValueReason
  | ({ readonly kind: "orderings"; readonly orderings: readonly KeptOrdering[] } & Cycles)
  | ({ readonly kind: "axioms"; readonly axioms: readonly string[] } & Cycles)
);
