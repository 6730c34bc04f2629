import type { Program } from "../../program/program.js";
import type { Cell, Word } from "../common/cells.js";
import type { Description } from "../common/machine.js";
import type { Reading } from "../common/snapshot.js";
import type { Core } from "./core.js";
import type { Layout, Request, OooState } from "./state.js";

/** One operation of a processor or of the memory system. */
export interface OooRule {
  readonly name: string;
  /** Every choice with which the rule can fire for processor `p`. */
  predicate(state: OooState, p: number): readonly number[];
  action(state: OooState, p: number, choice: number): void;
}

/** A rule of the memory system. It fires for the processor that sent a request, and the choice is its `id`. */
export interface RequestRule extends OooRule {
  /** What the rule is about to do. */
  describe(state: OooState, p: number, id: number, show: Names): Description;
}

export interface Names {
  request(request: Request): string;
  pair(cell: Cell, word: Word): string;
  /** A store in some buffer, as the source of a load. */
  reading(store: Request): Reading;
  /** What the request is about to do in memory. */
  access(request: Request): Description;
}

/** What the processors are connected to. */
export interface MemorySystem {
  readonly rules: readonly RequestRule[];
  /** Where a committed store goes, and where any other request does, as a trace names them. */
  readonly entrances: { readonly store: string; readonly request: string };
  layouts(program: Program): Layout[];
  /** A committed store that a load can read without sending a request. */
  forwarded(state: OooState, load: Request): Request | undefined;
  /** Whether it takes the request of an atomic or a Commit fence at the commit slot. */
  accepts(state: OooState, request: Request): boolean;
  send(state: OooState, request: Request): void;
  /** Whether the Commit fence at the commit slot has nothing left to wait for. */
  isCommitDone(state: OooState, core: Core): boolean;
}
