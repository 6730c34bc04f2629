import { forHardware } from "../../arch/pairing.js";
import type { FinalState, Program } from "../../program/program.js";
import { runChecker } from "../../questions/machine-witness.js";
import { LimitError } from "../../text/errors.js";
import type { Listing, Side } from "./trial.js";

/** An outcome whose evidence does not hold. */
export interface Failure {
  readonly state: FinalState;
  readonly problem: string;
}

/** Puts a run for each outcome of a machine through the axioms of its own model. Gives the first that fails. */
export function failedRun(
  { title, judge, prepare }: Side,
  program: Program,
  { outcomes }: Listing,
  unroll: number,
): Failure | undefined {
  if (judge.engine !== "machine") return undefined;
  const check = runChecker(judge.machine, forHardware(prepare?.(program) ?? program), unroll);
  if (!check) return undefined;
  for (const { state, run } of outcomes.values()) {
    const why = whyRejected(() => check.outcome(run!(), state));
    if (why !== undefined) return { state, problem: `a run of ${title} fails its check: ${why}` };
  }
  return undefined;
}

/** A run that cannot even be replayed is as bad as one that breaks an axiom, so only a limit is passed on. */
export function whyRejected(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (!(error instanceof Error) || error instanceof LimitError || error instanceof RangeError) throw error;
    return error.message;
  }
}
