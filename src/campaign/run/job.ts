import { chunked } from "../../host/chunks.js";
import type { Job } from "../../host/job.js";
import { messageOf } from "../../text/errors.js";
import { casesOf, type Cases } from "../programs/cases.js";
import type { Difference } from "../trials/difference.js";
import { Examiner } from "../trials/examiner.js";
import { asOfFormat1 } from "../pins/format-1.js";
import { mismatchOf, pinsOf } from "../pins/pins.js";
import type { Plan } from "../state/plan.js";
import { addTally, emptyTally, unansweredTally, type Tally } from "../state/tally.js";
import type { Trial } from "../trials/trial.js";
import { trialOf } from "../trials/trials.js";

/** What came of the cases before `end`, from where the previous stretch ended. */
export interface Stretch {
  readonly end: number;
  readonly tally: Tally;
  /** The stretch stops at this counterexample: the index of its case, and of the program within it. */
  readonly refutedAt?: readonly [index: number, program: number];
  /** What was seen there. It is kept because a second run may hit a limit, or get another witness from Z3. */
  readonly difference?: Difference;
}

/** In place of a result, from a thread whose models, machines or generator are not the plan's. */
export interface Declined {
  readonly declined: string;
}

export interface Prepared {
  readonly trial: Trial;
  readonly cases: Cases;
}

/** A plan with what only `compare` asks, which no state file or queue holds. */
export type LocalPlan = Plan & {
  /** The reference may have more outcomes than the side. */
  readonly oneWay?: boolean;
};

export function prepare(plan: LocalPlan): Prepared {
  const trial = trialOf(plan.subject);
  return { trial: plan.oneWay ? { ...trial, equal: false } : trial, cases: casesOf(plan.programs) };
}

/** The plan as this thread would run it, or why that would not be what the plan pins. */
export function prepareAsPinned(plan: LocalPlan): Prepared | Declined {
  if (!plan.pins) return prepare(plan);
  try {
    const prepared = prepare(plan);
    const here = pinsOf(plan, prepared.trial);
    const declined = mismatchOf(plan.pins === "format 1" ? asOfFormat1(here) : plan.pins, here);
    return declined ? { declined } : prepared;
  } catch (error) {
    // A model that is missing or spoilt, or a machine that cannot run its probes.
    return { declined: messageOf(error) };
  }
}

/** Plans are cached, because a worker is sent the same few again and again. */
const PLANS_KEPT = 8;
const recent = new Map<string, Prepared | Declined>();

function prepareOnce(plan: LocalPlan): Prepared | Declined {
  const key = JSON.stringify(plan);
  const prepared = recent.get(key) ?? prepareAsPinned(plan);
  if (recent.set(key, prepared).size > PLANS_KEPT) recent.delete(recent.keys().next().value!);
  return prepared;
}

/** Cases that are made ahead, so that the examiner has several programs to take in one go. */
const CASES_AHEAD = 32;

/** A stretch for each case, up to the first counterexample. */
export async function* runCases(
  { trial, cases }: Prepared,
  limits: Plan["limits"],
  indexes: Iterable<number>,
): AsyncGenerator<Stretch> {
  const examiner = new Examiner(trial, limits);
  for (const chunk of chunked(indexes, CASES_AHEAD)) {
    const programs = chunk.flatMap((index) =>
      cases
        .at(index)
        .map((sketch, program, { length }) => ({ sketch, index, program, isLast: program === length - 1 })),
    );
    let next = 0;
    let tally = emptyTally();
    for await (const { tally: seen, difference } of examiner.examineEach(programs)) {
      const { index, program, isLast } = programs[next++]!;
      addTally(tally, seen);
      if (difference) {
        yield { end: index + 1, tally, refutedAt: [index, program], difference };
        return;
      }
      if (!isLast) continue;
      yield { end: index + 1, tally };
      tally = emptyTally();
    }
  }
}

export const job: Job<LocalPlan, number, Stretch | Declined> = {
  moduleUrl: new URL("./job.js", import.meta.url).href,
  // Each thread reads the models for itself, perhaps hours after the others, so each checks the pins.
  async *run(plan, indexes) {
    const prepared = prepareOnce(plan);
    if ("declined" in prepared) yield prepared;
    else yield* runCases(prepared, plan.limits, indexes);
  },
  secondsAllowed: ({ limits, programs }) => 2 * limits.timeout + (programs.kind === "random" ? 10 : 300),
  lost: (plan, index, why) => ({
    end: index + 1,
    tally: unansweredTally(index, why, casesOf(plan.programs).at(index).length),
  }),
};

export function* indexesFrom(start: number, end: number): Generator<number> {
  for (let index = start; index < end; index++) yield index;
}
