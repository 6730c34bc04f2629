import type { Job } from "../pool/job.js";
import { casesOf, type Cases } from "./cases.js";
import type { Difference } from "./difference.js";
import { Examiner } from "./examiner.js";
import type { Plan } from "./plan.js";
import { emptyTally, unansweredTally, type Tally } from "./tally.js";
import type { Trial } from "./trial.js";
import { trialOf } from "./trials.js";

/** What came of the cases before `end`, from where the previous stretch ended. */
export interface Stretch {
  readonly end: number;
  readonly tally: Tally;
  /** The stretch stops at this counterexample: the index of its case, and of the program within it. */
  readonly refutedAt?: readonly [index: number, program: number];
  /** What was seen there. It is kept because a second run may hit a limit, or get another witness from Z3. */
  readonly difference?: Difference;
}

export interface Prepared {
  readonly trial: Trial;
  readonly cases: Cases;
}

let latest: (Prepared & { readonly key: string }) | undefined;

/** A worker is sent the same plan again and again. */
export function prepare(plan: Plan): Prepared {
  const key = JSON.stringify(plan);
  if (latest?.key !== key) latest = { key, trial: trialOf(plan.subject), cases: casesOf(plan.programs) };
  return latest;
}

export async function runCase(
  { trial, cases }: Prepared,
  limits: Plan["limits"],
  index: number,
): Promise<Stretch> {
  const examiner = new Examiner(trial, limits);
  const tally = emptyTally();
  for (const [program, sketch] of cases.at(index).entries()) {
    const difference = await examiner.examine(sketch, index, tally);
    if (difference) return { end: index + 1, tally, refutedAt: [index, program], difference };
  }
  return { end: index + 1, tally };
}

export const job: Job<Plan, number, Stretch> = {
  moduleUrl: new URL("./job.js", import.meta.url).href,
  run: (plan, index) => runCase(prepare(plan), plan.limits, index),
  secondsAllowed: ({ limits, programs }) => 2 * limits.timeout + (programs.kind === "random" ? 10 : 300),
  lost: (plan, index, why) => ({
    end: index + 1,
    tally: unansweredTally(index, `two workers failed on it: ${why}`, prepare(plan).cases.at(index).length),
  }),
};

export function* indexesFrom(start: number, end: number): Generator<number> {
  for (let index = start; index < end; index++) yield index;
}
