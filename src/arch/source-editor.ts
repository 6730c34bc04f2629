import type { Expectation, Program } from "../program/program.js";
import type { Warning } from "../text/errors.js";
import type { Source } from "../text/source.js";

/** A memory order as a set of bits. One order is at least as strong as another if it has all of its bits. */
export type Strength = number;

/** An order for each of an editor's slots. */
export type Orders = readonly Strength[];

/** A place in the text where an order stands, or where a fence could. All the code that comes from it shares it. */
export interface OrderSlot {
  /** The orders of one call count as being on one line. */
  readonly line: number;
  readonly written: Strength;
  /** What it may become, weakest first. */
  readonly allowed: readonly Strength[];
  /** For a fence that is not there as long as its strength is 0: how many loops it is inside, and who runs it first. */
  readonly newFence?: { readonly depth: number; readonly thread: number };
}

/** Lines and columns are those of the user's file. `before` is empty for a new fence. */
export interface SourceChange {
  readonly line: number;
  readonly column: number;
  readonly before: string;
  readonly after: string;
}

/** The memory orders and fences of one file in a source language. */
export interface SourceEditor {
  readonly slots: readonly OrderSlot[];
  /** For each way to strengthen an event, the sets that a cat model has it in before and after. */
  readonly steps: readonly (readonly [string[], string[]])[];
  /** Names an order that is too weak to be beyond doubt, and that no slot reaches. */
  readonly unreached?: Warning;
  /** The orders, with one raised where the language demands that for the sake of another. */
  lawful(orders: Orders): Orders;
  /** What `textWith` would be read as, but much sooner. */
  programWith(orders: Orders): Program;
  /** `revise` gives what each of the file's expectations is to say, if it is to stay. */
  textWith(orders: Orders, revise: (old: Expectation) => Expectation["verdict"] | undefined): string;
  changeAt(slot: number, order: Strength): SourceChange;
}

/** `read` reads a text in place of the source's. */
export type OpenEditor = (
  source: Source,
  read: (text: string) => Program,
  addsFences: boolean,
) => SourceEditor;
