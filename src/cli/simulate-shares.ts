import { architectureOf } from "../arch/architectures.js";
import { cores as hostCores } from "../host/run-job.js";
import { hasLoops } from "../program/loops/shape.js";
import type { LitmusTest } from "../questions/options.js";
import { viewSimulation, type SimulationResult } from "../questions/simulation.js";
import { InputError } from "../text/errors.js";
import { grouped, plural } from "../text/words.js";
import { coreNamed } from "../timing/cores.js";
import { addTotals, noTotals } from "../timing/simulate.js";
import {
  job,
  runShares,
  type ProgramFile,
  type Setting,
  type Share,
  type ShareResult,
} from "./simulate-job.js";
import { spread } from "./spread.js";
import { newStopwatch } from "./stopwatch.js";
import { ProgressLine } from "./terminal.js";

/** The runs of one program on one core are cut into so many shares at most, if each gets enough. */
const [MOST_SHARES, LEAST_RUNS] = [16, 2000];
/** So many runs of litmus tests take about as long as it does to start workers. */
const RUNS_FOR_A_POOL = 10_000;

export interface Subject {
  readonly program: ProgramFile;
  readonly test: LitmusTest;
}

export interface Plan extends Omit<Setting, "progress"> {
  readonly cores: readonly string[];
  /** Without it there is one run, with no noise. */
  readonly runs?: { readonly count: number; readonly seed: number };
  readonly jobs?: number;
}

/** Cuts the runs of some programs into shares, spreads those over workers, and adds them up again. */
export class Simulations {
  private readonly ranges: readonly Share["runs"][];
  private readonly shares: readonly Share[];
  private readonly results: AsyncGenerator<ShareResult>;
  private readonly progress = new BigInt64Array(new SharedArrayBuffer(8));
  private readonly line = new ProgressLine();
  private done = 0;

  constructor(
    subjects: readonly Subject[],
    private readonly plan: Plan,
  ) {
    const { config, maxCycles, timeout, cores, runs, jobs } = plan;
    this.ranges = rangesOf(runs);
    this.shares = subjects.flatMap(({ program }) =>
      cores.flatMap((core) => {
        const stopwatch = newStopwatch();
        return this.ranges.map((range) => ({ program, core, runs: range, stopwatch }));
      }),
    );
    // One run of a C program may take minutes, which is too long to wait and see.
    const mayBeLong =
      subjects.some(({ test }) => architectureOf(test).compiler && hasLoops(test)) ||
      subjects.length * cores.length * (runs?.count ?? 1) > RUNS_FOR_A_POOL;
    this.results = spread(
      job,
      { config, maxCycles, timeout, progress: this.progress },
      this.shares,
      jobs ?? (mayBeLong ? hostCores() : undefined),
      (setting, shares) => runShares(setting, shares, () => this.redraw()),
    );
  }

  /** The next subject on each core, or its refusal. */
  async next({ test }: Subject): Promise<SimulationResult[] | InputError> {
    const { cores, config, runs } = this.plan;
    const results: SimulationResult[] = [];
    let refusal: InputError | undefined;
    const timer = setInterval(() => this.redraw(), 250);
    try {
      for (const core of cores) {
        const totals = noTotals();
        for (let left = this.ranges.length; left > 0; left--, this.done++) {
          const more = (await this.results.next()).value as ShareResult;
          if ("message" in more) refusal ??= new InputError(more.message, more.place);
          else addTotals(totals, more);
        }
        results.push(viewSimulation(test, coreNamed(core), config, totals, runs?.seed));
      }
    } finally {
      clearInterval(timer);
      this.line.clear();
    }
    return refusal ?? results;
  }

  /** Ends the workers. */
  async close(): Promise<void> {
    await this.results.return(undefined);
  }

  private redraw(): void {
    this.line.update((seconds) => {
      const instructions = Number(Atomics.load(this.progress, 0));
      return `${this.done} of ${plural(this.shares.length, "simulation")}, ${plural(instructions, "instruction")}, ${grouped(Math.round(instructions / seconds))} a second`;
    });
  }
}

/** The shares do not depend on the workers, so neither do the results. */
function rangesOf(runs: Plan["runs"]): Share["runs"][] {
  if (!runs) return [undefined];
  const { count, seed } = runs;
  const shares = Math.min(MOST_SHARES, Math.ceil(count / LEAST_RUNS));
  const start = (share: number): number => Math.floor((count * share) / shares);
  return Array.from({ length: shares }, (_, share) => ({ seed, from: start(share), to: start(share + 1) }));
}
