import type { Origin } from "../program/instruction.js";
import { stateKey, type FinalState, type Program } from "../program/program.js";
import { LimitError } from "../text/errors.js";
import { decode } from "./code/decode.js";
import type { Config } from "./config.js";
import type { CoreKind } from "./cores.js";
import { MixedSizeCheck } from "./mixed-size.js";
import { Multiprocessor, type Loaded, type RunEnd } from "./multiprocessor.js";
import { Noise } from "./noise.js";
import { addCounts, noCounts, type Counts, type FenceCounts } from "./statistics.js";

const DEFAULT_MAX_CYCLES = 20_000_000;
/** Well before `NEVER`. */
export const MOST_CYCLES = 2_000_000_000;

export interface SimulationOptions {
  /** The disturbed runs of a seed, from one index up to another. Without it there is one run, with no noise. */
  readonly runs?: { readonly seed: number; readonly from: number; readonly to: number };
  readonly maxCycles?: number;
  /** Called now and then with the instructions so far. A `LimitError` from it ends the simulation. */
  readonly onProgress?: (instructions: number) => void;
}

/** An instruction of the thread at an index. */
export interface ThreadOrigin {
  readonly thread: number;
  readonly origin: Origin;
}

export interface RunProblem {
  readonly kind: Exclude<RunEnd["kind"], "ended">;
  readonly sites: readonly ThreadOrigin[];
}

/** The sum of some runs, as plain data. */
export interface Totals {
  runs: number;
  cycles: number;
  /** The runs that do not count. */
  discarded: number;
  /** By thread. */
  readonly threads: Counts[];
  readonly fences: Map<string, ThreadOrigin & FenceCounts & { readonly name: string; readonly pc: number }>;
  readonly states: Map<string, { readonly state: FinalState; count: number }>;
  readonly problems: Map<string, RunProblem & { count: number }>;
  /** What stopped a run, and kept the rest of its range from starting. */
  limit?: string;
}

export function noTotals(): Totals {
  return {
    runs: 0,
    cycles: 0,
    discarded: 0,
    threads: [],
    fences: new Map(),
    states: new Map(),
    problems: new Map(),
  };
}

/** Runs a program, whose C has been compiled. Throws an `InputError` for what no engine can run. */
export function simulate(
  program: Program,
  kind: CoreKind,
  config: Config,
  options: SimulationOptions = {},
): Totals {
  const { runs, maxCycles = DEFAULT_MAX_CYCLES, onProgress } = options;
  const mixedSizes = new MixedSizeCheck(program);
  const threads = program.threads.map((thread) => decode(thread, kind));
  const loaded: Loaded = { program, threads, kind, config, accessed: mixedSizes.accessed.bind(mixedSizes) };
  const totals = noTotals();
  try {
    for (let run = runs?.from ?? 0; run < (runs?.to ?? 1); run++) {
      const machine = new Multiprocessor(loaded, runs && new Noise(runs.seed, run));
      const report = (): void =>
        onProgress?.(instructionsIn(totals) + machine.cores.reduce((sum, { rob }) => sum + rob.head, 0));
      report();
      try {
        addEnd(totals, machine.run(maxCycles, report));
      } finally {
        addRun(totals, machine);
      }
    }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    totals.limit = error.message;
  }
  return totals;
}

function instructionsIn({ threads }: Totals): number {
  return threads.reduce((sum, { instructions }) => sum + instructions, 0);
}

function addRun(totals: Totals, { clock, cores }: Multiprocessor): void {
  totals.runs++;
  totals.cycles += clock.now;
  cores.forEach(({ slot, code }, thread) => {
    addCounts((totals.threads[thread] ??= noCounts()), slot.counts());
    for (const [pc, counts] of slot.fences) {
      const { fence, instruction } = code.ops[pc]!;
      addUp(
        totals.fences,
        `${thread} ${pc}`,
        { thread, pc, origin: instruction.origin, name: fence!.name, ...counts },
        FENCE_COUNTS,
      );
    }
  });
}

function addEnd(totals: Totals, end: RunEnd): void {
  if (end.kind !== "ended") {
    const sites = end.at.map(({ thread, instruction: { origin } }) => ({ thread, origin }));
    addUp(totals.problems, JSON.stringify([end.kind, sites]), { kind: end.kind, sites, count: 1 }, ["count"]);
  } else if (end.state) addUp(totals.states, stateKey(end.state), { state: end.state, count: 1 }, ["count"]);
  else totals.discarded++;
}

const FENCE_COUNTS = ["executed", "stalled"] as const;

function addUp<Field extends string, Item extends Record<Field, number>>(
  sums: Map<string, Item>,
  key: string,
  item: Item,
  fields: readonly Field[],
): void {
  const sum: Record<Field, number> | undefined = sums.get(key);
  if (!sum) sums.set(key, { ...item });
  else for (const field of fields) sum[field] += item[field];
}

/** Adds other runs, which count even if a limit has stopped the earlier ones. */
export function addTotals(sum: Totals, more: Totals): void {
  for (const field of ["runs", "cycles", "discarded"] as const) sum[field] += more[field];
  more.threads.forEach((counts, thread) => addCounts((sum.threads[thread] ??= noCounts()), counts));
  for (const [key, fence] of more.fences) addUp(sum.fences, key, fence, FENCE_COUNTS);
  for (const [key, state] of more.states) addUp(sum.states, key, state, ["count"]);
  for (const [key, problem] of more.problems) addUp(sum.problems, key, problem, ["count"]);
  sum.limit ??= more.limit;
}
