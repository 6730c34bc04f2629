import { isSatisfied, outcomeOf } from "../program/condition.js";
import { valuesOfState, type Program } from "../program/program.js";
import type { Config } from "../timing/config.js";
import type { CoreKind } from "../timing/cores.js";
import type { RunProblem, ThreadOrigin, Totals } from "../timing/simulate.js";
import { addCounts, noCounts, SLOT_STATES, STALLS, type Counts, type Stall } from "../timing/statistics.js";
import type { LitmusTest } from "./options.js";
import type { Site, State } from "./results.js";
import { compareStates, siteAt, viewState } from "./views.js";

/** How cycles divide at the commit slot. `active` and the stalls add up to the result's `cycles`. */
interface Split {
  readonly active: number;
  readonly stalls: Readonly<Record<Stall, number>>;
}

/** A fence of the source, in all the threads that run it. */
export interface FenceView extends Omit<Site, "thread"> {
  readonly threads: readonly number[];
  /** What the core makes of it: `Commit`, `Reconcile`, `MB` or `WMB`. */
  readonly fence: string;
  readonly executed: number;
  readonly stallCycles: number;
}

/** One program on one kind of core. Each count is a sum over the runs. The split is the mean of the threads' own. */
export interface SimulationResult extends Split {
  readonly file: string;
  readonly test: string;
  readonly core: string;
  readonly runs: number;
  /** Absent for the one run without noise. */
  readonly seed?: number;
  readonly cycles: number;
  /** Of simulated time. */
  readonly seconds: number;
  readonly instructions: number;
  readonly mispredictions: number;
  readonly killedLoads: number;
  readonly threads: readonly (Split & { readonly thread: number; readonly instructions: number })[];
  /** Only on a core that commits stores early. The mean is over all stores. */
  readonly earlyCommit?: {
    readonly stores: number;
    readonly early: number;
    readonly cycles: number;
    readonly meanCycles: number;
  };
  /** Those that stall most come first. */
  readonly fences: readonly FenceView[];
  /** `matches` tells if a state has the test's outcome. */
  readonly states: readonly { readonly state: State; readonly count: number; readonly matches: boolean }[];
  /** Runs that ended outside the filter, or broke an assumption. */
  readonly discarded: number;
  readonly problems: readonly {
    readonly kind: RunProblem["kind"];
    readonly sites: readonly Site[];
    readonly count: number;
  }[];
  /** Why the counts are not those of whole runs. */
  readonly limit?: string;
}

export function viewSimulation(
  test: LitmusTest,
  kind: CoreKind,
  config: Config,
  totals: Totals,
  seed?: number,
): SimulationResult {
  const { runs, cycles, discarded, limit } = totals;
  const sum = noCounts();
  for (const counts of totals.threads) addCounts(sum, counts);
  const { instructions, mispredictions, stores, earlyStores, earlyCycles } = sum;
  const outcome = outcomeOf(test.condition);
  return {
    ...{ file: test.file, test: test.name, core: kind.name, runs, seed, cycles },
    seconds: cycles / (config.gigahertz * 1e9),
    instructions,
    ...splitOf(meanOf(sum, cycles)),
    mispredictions,
    killedLoads: sum.kills,
    threads: totals.threads.map((counts, index) => ({
      thread: test.threads[index]!.number,
      instructions: counts.instructions,
      ...splitOf(counts),
    })),
    earlyCommit: kind.commitsEarly
      ? { stores, early: earlyStores, cycles: earlyCycles, meanCycles: earlyCycles / Math.max(1, stores) }
      : undefined,
    fences: fencesIn(test, totals),
    states: [...totals.states.values()]
      .sort((first, second) => compareStates(test, first.state, second.state))
      .map(({ state, count }) => ({
        state: viewState(test, state),
        count,
        matches: isSatisfied(outcome, valuesOfState(test, state)),
      })),
    discarded,
    problems: [...totals.problems.values()].map(({ kind, sites, count }) => ({
      kind,
      sites: sites.map((site) => siteIn(test, site)),
      count,
    })),
    limit,
  };
}

function siteIn({ threads }: Program, { thread, origin }: ThreadOrigin): Site {
  return siteAt(threads[thread]!, origin);
}

function splitOf(counts: Counts): Split {
  const stalls = Object.fromEntries(STALLS.map((stall) => [stall, counts[stall]])) as Split["stalls"];
  return { active: counts.active, stalls };
}

/** Scales the sum over the threads down to `cycles`, in whole numbers: the largest fractions are rounded up. */
function meanOf(sum: Counts, cycles: number): Counts {
  const threads = Math.max(1, SLOT_STATES.reduce((all, state) => all + sum[state], 0) / Math.max(1, cycles));
  const mean = noCounts();
  for (const state of SLOT_STATES) mean[state] = Math.floor(sum[state] / threads);
  const left = SLOT_STATES.reduce((rest, state) => rest - mean[state], cycles);
  const byFraction = SLOT_STATES.toSorted(
    (first, second) => (sum[second] % threads) - (sum[first] % threads),
  );
  for (const state of byFraction.slice(0, left)) mean[state]++;
  return mean;
}

function fencesIn(test: Program, { fences }: Totals): FenceView[] {
  const views = new Map<string, FenceView>();
  const inOrder = [...fences.values()].sort(
    (first, second) => first.thread - second.thread || first.pc - second.pc,
  );
  for (const fence of inOrder) {
    const { thread, ...site } = siteIn(test, fence);
    const key = JSON.stringify([fence.name, site, fence.origin.place ?? fence]);
    const { threads = [], executed = 0, stallCycles = 0 } = views.get(key) ?? {};
    views.set(key, {
      ...site,
      threads: [...new Set([...threads, thread])],
      fence: fence.name,
      executed: executed + fence.executed,
      stallCycles: stallCycles + fence.stalled,
    });
  }
  return [...views.values()].sort((first, second) => second.stallCycles - first.stallCycles);
}
