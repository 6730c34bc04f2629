import type { Event } from "../execution/execution.js";
import { INITIAL_TAG, storeTag } from "../machines/common/cells.js";
import type { Rule } from "../machines/i2e/rule.js";
import type { I2eState } from "../machines/i2e/state.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import type { Move, MachineRun } from "../machines/common/machine.js";
import { finalValuesOf } from "../program/ending.js";
import { finalState, type FinalState } from "../program/program.js";

/** The result of driving a machine to match an execution. `traceOf(system, run)` shows either kind. */
export type Construction =
  | { readonly kind: "run"; readonly run: MachineRun; readonly state: FinalState }
  // `run` holds the steps that the machine accepted, and `step`, counted from 1, is the one that went wrong.
  | { readonly kind: "failure"; readonly run: MachineRun; readonly step: number; readonly reason: string };

/** The machine cannot do what the execution says. */
export class Mismatch extends Error {}

/** Drives the plain machine one step at a time, and records the run. */
export class Driver {
  readonly state: I2eState;
  private readonly steps: Move[] = [];

  constructor(readonly system: I2eSystem) {
    this.state = system.initialState();
  }

  /** Fires the rule if the machine accepts it. */
  tryRule(rule: Rule | undefined, processor: number, choice: number = 0): boolean {
    if (!rule) return false;
    const move = { rule: rule.name, processor, choice };
    if (!this.system.accepts(this.state, move)) return false;
    this.system.fire(this.state, move);
    this.steps.push(move);
    return true;
  }

  /** Runs `drive`, which must bring the machine to the end of a run or throw a `Mismatch`. */
  construct(drive: () => void): Construction {
    const run = { start: 0, steps: this.steps };
    try {
      drive();
      const ending = this.system.ending(this.state);
      if (!ending)
        throw new Mismatch("the machine has not finished, and the execution lets it go no further");
      return { kind: "run", run, state: finalState(this.system.program, finalValuesOf(ending)) };
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
      return { kind: "failure", run, step: this.steps.length + 1, reason: error.message };
    }
  }

  threadName(thread: number): string {
    return `P${this.system.program.threads[thread]!.number}`;
  }
}

/** Gives the tag that the machine will put on a store event, or on the initial value for `null`. */
export function tagsOf(events: readonly Event[], threads: number): (store: number | null) => number {
  const executed = new Array<number>(threads).fill(0);
  const tags = events.map(({ thread, written }) =>
    written === undefined ? NaN : storeTag(thread, executed[thread]!++, threads),
  );
  return (store) => (store === null ? INITIAL_TAG : tags[store]!);
}
