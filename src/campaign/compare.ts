import type { ModelOptions } from "../models/load.js";
import type { Model } from "../models/model.js";
import { toPortable } from "../models/portable.js";
import { modelFrom, requireWhole } from "../questions/options.js";
import { grouped } from "../text/words.js";
import { shrunk, type Counterexample } from "./trials/counterexample.js";
import { requireJudgeable } from "./trials/examiner.js";
import { LARGEST_EXHAUSTIVE } from "./programs/enumerate.js";
import { prepare } from "./run/job.js";
import { planLimits, type RunOptions } from "./options.js";
import type { Plan } from "./state/plan.js";
import { everyProgramUpTo, summarise, type CampaignResult } from "./result.js";
import { runLocally } from "./run/locally.js";
import { addTally, emptyTally } from "./state/tally.js";
import { trialOf } from "./trials/trials.js";

export interface CompareOptions extends RunOptions, ModelOptions {
  /** The most instructions of a difference. Without it, every program up to 5 is tried, and a larger one may be found. */
  readonly max?: number;
  /** Look only for an outcome that the first model allows and the second forbids. */
  readonly oneWay?: boolean;
}

const DEFAULT_EXHAUSTIVE = 5;
/** Up to this size, trying every program is quicker than trying random ones. */
const QUICK_TO_EXHAUST = 4;
const RANDOM_PROGRAMS = 1000;

/**
 * A smallest program that tells two models apart. The enumeration has no dependencies, branches or atomics, so
 * random programs are tried as well. If one differs, only smaller programs are enumerated.
 */
export function compare(
  first: string | Model,
  second: string | Model,
  options: CompareOptions = {},
): Promise<CampaignResult> {
  return compareModels(first, second, options);
}

/** As `compare`. `onFound` gets a random program that differs, long before all smaller ones have been tried. */
export async function compareModels(
  first: string | Model,
  second: string | Model,
  options: CompareOptions,
  onFound?: (counterexample: Counterexample) => void,
): Promise<CampaignResult> {
  const { max, oneWay, signal } = options;
  if (max !== undefined) requireWhole("max", max, 1, LARGEST_EXHAUSTIVE);
  const subject = {
    kind: "models",
    first: toPortable(modelFrom(first, options)),
    second: toPortable(modelFrom(second, options)),
  } as const;
  const limits = planLimits(options);
  const trial = trialOf(subject);
  requireJudgeable(trial);
  const { size, statement: bothWays, sides, reference } = trial;
  const statement = oneWay
    ? `${reference.title} allows every outcome that ${sides[0]!.title} does`
    : bothWays;
  const tally = emptyTally();

  const search = async (programs: Plan["programs"]): Promise<Counterexample | undefined> => {
    const plan = { subject, programs, limits, oneWay };
    const prepared = prepare(plan);
    const end = programs.kind === "random" ? RANDOM_PROGRAMS : prepared.cases.count;
    const isQuick = programs.kind === "random" || programs.largest <= QUICK_TO_EXHAUST;
    for await (const stretch of runLocally(plan, 0, end, isQuick ? 1 : options.jobs, signal)) {
      addTally(tally, stretch.tally);
      if (stretch.refutedAt) return shrunk(prepared, plan, stretch, signal);
      options.onProgress?.({ programs: tally.programs });
    }
    return undefined;
  };

  let exhausted = 0;
  const exhaust = async (largest: number): Promise<Counterexample | undefined> => {
    while (exhausted < largest) {
      const found = await search({ kind: "exhaustive", smallest: exhausted + 1, largest: exhausted + 1 });
      if (found || signal?.aborted) return found;
      exhausted++;
    }
    return undefined;
  };

  const largest = max ?? DEFAULT_EXHAUSTIVE;
  const random = {
    kind: "random",
    seed: 0,
    size: { ...size, instructions: Math.max(2, max ?? size.instructions) },
  } as const;
  let counterexample = await exhaust(Math.min(largest, QUICK_TO_EXHAUST));
  let sampled = 0;
  if (!counterexample) {
    const before = tally.programs;
    const found = largest > 1 ? await search(random) : undefined;
    sampled = tally.programs - before;
    if (found) onFound?.(found);
    counterexample = (await exhaust(Math.min(largest, (found?.instructions ?? Infinity) - 1))) ?? found;
  }
  const coverage = [
    ...(exhausted > 0 ? [everyProgramUpTo(exhausted)] : []),
    ...(sampled > 0 && !counterexample
      ? [
          `and ${grouped(sampled)} random programs of up to ${random.size.instructions} instructions, with dependencies, branches and atomics`,
        ]
      : []),
    ...(oneWay && exhausted > 0
      ? [`all only for an outcome that ${sides[0]!.title} allows and ${reference.title} forbids`]
      : []),
  ].join("; ");
  const result = summarise({
    statement,
    coverage,
    counterexample,
    plan: { subject, programs: random, limits },
    tally,
    isFinished: !signal?.aborted,
  });
  return { ...result, seed: undefined };
}
