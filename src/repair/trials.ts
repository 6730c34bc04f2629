import type { Program } from "../program/program.js";
import type { Failure } from "./hitting-set.js";

/** What a search asks about the programs that it makes. They differ only in fences and memory orders. */
export interface Trials {
  /** It fails if it has the outcome, or a problem that is not known to be beyond repair. */
  readonly failure: Failure<Program>;
  /** It does not fail, and that is not just because no run is left at all. */
  readonly repairs: (program: Program) => boolean;
  /** The loop bound cuts off some execution. */
  readonly isBounded: (program: Program) => boolean;
}

/** The same question about whatever stands for a program. */
export function failureOf<Choice>(trials: Trials, programOf: (chosen: Choice) => Program): Failure<Choice> {
  return (chosen) => {
    const fails = trials.failure(programOf(chosen));
    return fails && ((other) => fails(programOf(other)));
  };
}
