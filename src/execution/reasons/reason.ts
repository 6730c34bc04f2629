import type { Check } from "../../models/cat/cat-model.js";
import type { Observable, Proposition } from "../../program/condition.js";
import type { CodePlace } from "../../program/ending.js";
import type { Value } from "../../program/value.js";
import type { Event, Execution } from "../execution.js";
import type { Link } from "../graph.js";
import type { KeptBy } from "../table-axioms.js";

/** One edge of a cycle. Past the execution's events, the ids are cat's initial stores and branches. */
export interface CycleStep extends Link {
  /** `rf`, `co`, `fr`, `po`, `reservation`, or the name that a cat model gives it. */
  readonly relation: string;
  readonly keptBy?: KeptBy;
  /** The node of a cat model that holds the pair, the other way round if `inverted`. */
  readonly node?: number;
  readonly inverted?: boolean;
}

/**
 * An execution that has the outcome, and a cycle that makes it impossible. Another execution has the same cycle
 * if it has these edges between these instructions, in any round of a loop, and breaks the same axiom.
 */
export interface Cycle {
  readonly execution: Execution;
  readonly axiom: string;
  /** The axiom itself, in a cat model. */
  readonly check?: Check;
  /** None if the axiom is not about cycles. */
  readonly steps: readonly CycleStep[];
  /** The events whose fence, annotation or memory order the edges come from. */
  readonly restsOn: readonly number[];
  /** What it breaks, if it stays within one address. */
  readonly lapse?: "coherence" | "atomicity";
  /** The ids from here on are branches. */
  readonly firstBranch?: number;
}

/** The cycles in which the outcome ends up. Unless `exhaustive`, they are only examples. */
export interface Cases {
  readonly cycles: readonly Cycle[];
  readonly exhaustive: boolean;
  /** The cycles cover only the executions that are coherent and atomic. */
  readonly onlyOrderly?: boolean;
}

/** Two instructions of a thread, in every round of a loop. */
export interface InstructionPair {
  readonly from: CodePlace;
  readonly to: CodePlace;
}

export interface KeptOrdering extends InstructionPair {
  readonly from: Event;
  readonly to: Event;
  readonly keptBy: KeptBy;
}

/** Parts of a model that together forbid the outcome. */
export interface Grounds<Ground> {
  /** Absent if the search for them ran out of steps. The reason then rests on the whole model. */
  readonly grounds?: readonly Ground[];
  /** For each ground, one of these executions has the outcome and meets all the others. */
  readonly needs: readonly Execution[];
}

/** A store-conditional that no run lets succeed. */
export interface HopelessStore extends CodePlace {
  readonly cause: "no-reservation" | "another-address";
}

/** The outcome fails before any order comes into it: the stores cannot supply its values. */
export interface ValueReason {
  readonly kind: "value";
  /** Parts of the outcome and the filter that cannot all hold. */
  readonly parts: readonly Proposition[];
  readonly usesFilter: boolean;
  /** Where the parts speak of one register or cell: what it can end with, and the load that sets it. */
  readonly possible?: {
    readonly observable: Observable;
    readonly values: readonly Value[];
    readonly load?: CodePlace;
  };
  readonly hopeless: readonly HopelessStore[];
}

/** What narrows the executions that a reason speaks of, besides the test's filter. */
export interface Premises {
  /** Where no value comes out of thin air, which the model ensures. */
  readonly noThinAir?: "anywhere" | "at-one-address";
  /** Some runs pass the loop bound, and are left out. */
  readonly withinBound: boolean;
}

export type Finding =
  | ValueReason
  | ({ readonly kind: "orderings" } & Grounds<KeptOrdering> & Cases)
  | ({ readonly kind: "axioms" } & Grounds<Check> & Cases);

/** Why an outcome is forbidden. */
export type Reason = Finding & Premises;
