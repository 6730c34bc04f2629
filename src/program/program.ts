import type { Place, Warning } from "../text/errors.js";
import {
  observablesIn,
  observedValue,
  type Condition,
  type FinalValues,
  type Observable,
  type Proposition,
} from "./condition.js";
import type { Instruction } from "./instruction.js";
import type { Layout } from "./layout.js";
import type { Value, Width } from "./value.js";

export interface Thread {
  /** The number in its header: 1 for `P1`. */
  readonly number: number;
  /** Initial values. Any other register starts at 0. */
  readonly registers: ReadonlyMap<string, Value>;
  readonly code: readonly Instruction[];
}

/** One entry of an `Expect=` line. */
export interface Expectation {
  readonly model: string;
  readonly verdict: "allowed" | "forbidden";
  readonly place?: Place;
}

/** A litmus test, whichever dialect it was written in. */
export interface Program {
  /** The first word of its file. Only `arch` looks at it. */
  readonly dialect: string;
  readonly name: string;
  readonly description?: string;
  readonly expectations: readonly Expectation[];
  /** The names that addresses index. */
  readonly locations: readonly string[];
  /** Initial values by address. Any other cell starts at 0. */
  readonly memory: ReadonlyMap<Value, Value>;
  /** By address, for the cells whose type the test declares. */
  readonly declaredWidths: ReadonlyMap<Value, Width>;
  /** By location, the size in bytes of each that has a declared one. An access outside it is a problem. */
  readonly extents?: ReadonlyMap<number, number>;
  /** So is an access to a number, such as a null pointer, in place of an address. */
  readonly hasNull?: boolean;
  /** Its source has an assertion. The code has none that was found to hold as the file was read. */
  readonly asserts?: boolean;
  /** By location, for those that have a type in a source language. */
  readonly layouts?: ReadonlyMap<number, Layout>;
  readonly threads: readonly Thread[];
  /** A control dependency ends where the two sides of its branch meet again. Otherwise it lasts to the thread's end. */
  readonly controlEndsAtJoin?: boolean;
  /** What a final state lists: the `locations` clause and all that the condition mentions, in herd's order. */
  readonly observed: readonly Observable[];
  /** A run that ends outside the filter does not count. */
  readonly filter?: Proposition;
  readonly condition: Condition;
  readonly warnings: readonly Warning[];
}

/** The value of each of `Program.observed`, read through its type. */
export type FinalState = readonly Value[];

export function finalState(program: Program, final: FinalValues): FinalState {
  return program.observed.map((observable) => observedValue(observable, final(observable)));
}

/** Equal for equal states, and only for those. */
export function stateKey(state: FinalState): string {
  return state.join();
}

/** Reads the observed values back out of a state. */
export function valuesOfState(program: Program, state: FinalState): FinalValues {
  return ({ name }) => state[program.observed.findIndex((observable) => observable.name === name)]!;
}

/** True of that state alone. */
export function endsIn({ observed }: Program, state: FinalState): Proposition {
  return {
    kind: "and",
    operands: observed.map((left, index) => ({ kind: "equals", left, right: state[index]! })),
  };
}

/** The registers and cells whose final values matter. */
export function finalObservables({ observed, filter }: Program): readonly Observable[] {
  return filter ? [...observed, ...observablesIn(filter)] : observed;
}

/** The addresses among `finalObservables`. */
export function finalCells(program: Program): Value[] {
  return finalObservables(program).flatMap((observable) =>
    observable.kind === "memory" ? [observable.address] : [],
  );
}
