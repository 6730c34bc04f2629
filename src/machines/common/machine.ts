import type { Ending } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import type { Reading, Snapshot } from "./snapshot.js";

/** One firing of a rule. It means the same with and without reductions, so it can be replayed. */
export interface Move {
  readonly rule: string;
  /** An index into `Program.threads`. */
  readonly processor: number;
  /** Tells apart the ways in which the rule can fire there, such as which store a load reads. */
  readonly choice: number;
}

/** A run without its states. */
export interface MachineRun {
  /** An index into `System.initialStates()`. */
  readonly start: number;
  readonly steps: readonly Move[];
}

/** What a move does, ready to show. */
export interface Description {
  /** An index into the processor's code. A background rule has none. */
  readonly instruction?: number;
  /** For people, such as `reads a=0 from ib`. */
  readonly note: string;
  readonly read?: Reading;
}

/** A machine with a program loaded. */
interface Transitions<SystemState = unknown> {
  initialStates(): SystemState[];
  moves(state: SystemState): readonly Move[];
  /** Changes `state` in place. */
  fire(state: SystemState, move: Move): void;
  copy(state: SystemState): SystemState;

  /** For a state with no moves: how the run ended, or nothing if the run does not count. */
  ending(state: SystemState): Ending | undefined;
}

/** What a search needs. A state with one move gets no key, so no chain of such states may be endless. */
export interface System<SystemState = unknown> extends Transitions<SystemState> {
  /** Equal only for states that lead to the same outcomes. */
  key(state: SystemState): string;
}

/** Applies the rules to the letter, and can show what they do. */
export interface PlainSystem<SystemState = unknown> extends Transitions<SystemState> {
  /** With its fences mapped to the machine's. */
  readonly program: Program;
  accepts(state: SystemState, move: Move): boolean;
  snapshot(state: SystemState): Snapshot;
  /** What the move is about to do. */
  describe(state: SystemState, move: Move): Description;
}

export interface Machine {
  readonly name: string;
  plain(program: Program, unroll: number): PlainSystem;
  /** Has the outcomes of `plain`, and each of its runs is a run of `plain`. */
  reduced(program: Program, unroll: number): System;
}
