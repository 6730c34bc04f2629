import { InputError } from "../text/errors.js";
import { shrunk } from "./trials/counterexample.js";
import { requireJudgeable } from "./trials/examiner.js";
import { prepareAsPinned, type Prepared, type Stretch } from "./run/job.js";
import { startingState, type CampaignOptions } from "./options.js";
import { pinsOf } from "./pins/pins.js";
import type { Plan } from "./state/plan.js";
import { coverageOf, repeatCommand, summarise, type CampaignResult } from "./result.js";
import { runLocally } from "./run/locally.js";
import { writeState, type CampaignState } from "./state/state-file.js";
import { addTally } from "./state/tally.js";

const MILLISECONDS_BETWEEN_SAVES = 1000;

/** Gives the results of a plan's cases from `start` up to `end`, in order. */
export type Runner = (plan: Plan, start: number, end: number, signal: AbortSignal) => AsyncIterable<Stretch>;

/** A campaign whose cases `run` runs. A host that has a queue hands in a runner for `options.queue`. */
export async function campaignWith(
  options: CampaignOptions,
  run: Runner = (plan, start, end, signal) => runLocally(plan, start, end, options.jobs, signal),
): Promise<CampaignResult> {
  const state = startingState(options);
  const { plan, prepared } = pinned(state.plan, options);
  requireJudgeable(prepared.trial);
  const { count } = prepared.cases;
  if (state.first >= count) throw new InputError(`--first takes an index below ${count} for these programs`);
  return runCampaign({ ...state, plan }, prepared, options, run);
}

/** Pins a plan that is to be stored or sent, and refuses a stored one that would now run something else. */
function pinned(
  plan: Plan,
  { state, queue, onWarning }: CampaignOptions,
): { plan: Plan; prepared: Prepared } {
  const prepared = prepareAsPinned(plan);
  const isFormat1 = plan.pins === "format 1";
  if ("declined" in prepared) {
    const since = isFormat1 ? "the release that wrote it" : "the campaign began";
    throw new InputError(
      `cannot resume from ${state}, because wmm has changed since ${since}: ${prepared.declined}. ` +
        "Undo that change, or name a new state file",
    );
  }
  if (isFormat1)
    onWarning?.(
      `${state} has format 1, which pins nothing: it is taken to have run the models as they were shipped`,
    );
  const needsPins = isFormat1 || (!plan.pins && (state ?? queue) !== undefined);
  return { plan: needsPins ? { ...plan, pins: pinsOf(plan, prepared.trial) } : plan, prepared };
}

export async function runCampaign(
  state: CampaignState,
  prepared: Prepared,
  options: CampaignOptions,
  run: Runner,
): Promise<CampaignResult> {
  const { plan, first, tally } = state;
  const { duration = Infinity } = options;
  const start = state.next;
  const end = Math.min(prepared.cases.count, first + (state.count ?? Infinity));
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1000;

  const stop = new AbortController();
  const abort = (): void => stop.abort();
  // Polled, because `setTimeout` cannot wait for longer than 24 days.
  const clock = setInterval(() => elapsed() >= duration && abort(), 50);
  options.signal?.addEventListener("abort", abort);
  if (options.signal?.aborted) abort();

  let savedAt = began;
  const save = (): void => {
    if (options.state !== undefined) writeState(options.state, state);
    savedAt = performance.now();
  };
  let refuted: Stretch | undefined;
  try {
    save();
    for await (const stretch of start < end ? run(plan, start, end, stop.signal) : []) {
      // The state is not advanced past a counterexample, so that resuming finds it again.
      if (stretch.refutedAt) {
        refuted = stretch;
        break;
      }
      addTally(tally, stretch.tally);
      state.next = stretch.end;
      if (performance.now() - savedAt > MILLISECONDS_BETWEEN_SAVES) save();
      options.onProgress?.({
        programs: tally.programs,
        done: Math.max((state.next - start) / (end - start), elapsed() / duration) || undefined,
      });
    }
  } finally {
    clearInterval(clock);
    options.signal?.removeEventListener("abort", abort);
    save();
  }

  if (refuted) addTally(tally, refuted.tally);
  const isTimeUp = elapsed() >= duration && plan.programs.kind === "random" && tally.programs > 0;
  const isFinished = state.next >= end || isTimeUp;
  const counterexample = refuted && {
    ...(await shrunk(prepared, plan, refuted, options.signal)),
    command: repeatCommand(plan, options, refuted.refutedAt![0]),
  };
  const coverage = coverageOf(plan.programs, first === 0 && state.next >= end);
  return summarise({
    statement: prepared.trial.statement,
    plan,
    tally,
    coverage,
    isFinished,
    counterexample,
  });
}
