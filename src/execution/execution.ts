import type { CodePlace } from "../program/ending.js";
import type { Value } from "../program/value.js";

/** A store-conditional that succeeds is a `St`, and a compare-and-swap that fails is a `Ld`. */
export type EventKind = "Ld" | "St" | "Rmw" | "Commit" | "Reconcile" | "Fence";

/**
 * An access or a fence that a thread executed. Its id is its index in `Execution.events`, and its place is in the
 * program as the model sees it.
 */
export interface Event extends CodePlace {
  readonly kind: EventKind;
  readonly address?: Value;
  readonly read?: Value;
  readonly written?: Value;
}

/** What a cat model can order: an event by its id, an address's initial store, or a branch by its number from 0. */
export type Member = number | { readonly initial: Value } | { readonly branch: number };

/** What a cat model's `with … from` stands for: one total order, or one for each address. */
export interface Order {
  readonly name: string;
  readonly chains: readonly (readonly Member[])[];
}

/** A candidate execution. Program order is the order of `events`, which lists one thread after another. */
export interface Execution {
  readonly events: readonly Event[];
  /** For each thread, whether each `mayFail` that it reached did fail. */
  readonly failures: readonly (readonly boolean[])[];
  /** The source of each event that reads. `null` is the initial value. */
  readonly readsFrom: ReadonlyMap<number, number | null>;
  /** For each address, its stores in the order in which they reach memory. */
  readonly coherence: ReadonlyMap<Value, readonly number[]>;
  /** Every event, oldest first. Only for table models. */
  readonly memoryOrder?: readonly number[];
  /** One for each of a cat model's `orders`. */
  readonly orders?: readonly Order[];
}
