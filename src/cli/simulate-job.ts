import { parseLitmus, withOutcome } from "../arch/litmus.js";
import { forHardware } from "../arch/pairing.js";
import type { Job } from "../host/job.js";
import type { LitmusTest } from "../questions/options.js";
import { failureOf } from "../report/error-text.js";
import { Deadline } from "../text/deadline.js";
import { InputError, LimitError, type Warning } from "../text/errors.js";
import type { Config } from "../timing/config.js";
import { coreNamed } from "../timing/cores.js";
import { noTotals, simulate, type SimulationOptions, type Totals } from "../timing/simulate.js";
import { startTiming, type Stopwatch } from "./stopwatch.js";

/** A file with its content, which is read once, since it may be a pipe. */
export interface ProgramFile {
  readonly file: string;
  readonly content: Uint8Array;
  /** In place of its own condition. */
  readonly outcome?: string;
}

/** Some runs of one program on one core. */
export interface Share extends Pick<SimulationOptions, "runs"> {
  readonly program: ProgramFile;
  readonly core: string;
  /** The same for all the shares of that program on that core. */
  readonly stopwatch: Stopwatch;
}

export interface Setting extends Pick<SimulationOptions, "maxCycles"> {
  readonly config: Config;
  /** For all the shares of one program on one core. */
  readonly timeout?: number;
  /** One count, which all threads add to: the instructions so far. */
  readonly progress: BigInt64Array;
}

/** A `Warning` is the refusal of the program. */
export type ShareResult = Totals | Warning;

export function readForTiming({ file, content, outcome }: ProgramFile): LitmusTest {
  const program = parseLitmus(content, file, { keepsWork: true });
  return { file, ...(outcome === undefined ? program : withOutcome(program, outcome)) };
}

function runShare(
  { config, maxCycles, timeout, progress }: Setting,
  { program, core, runs, stopwatch }: Share,
  onProgress?: () => void,
): ShareResult {
  const secondsSpent = startTiming(stopwatch);
  let reported = 0;
  const report = (instructions: number): void => {
    Atomics.add(progress, 0, BigInt(instructions - reported));
    reported = instructions;
    if (timeout !== undefined) new Deadline(timeout).extendedBy(-secondsSpent()).check();
    onProgress?.();
  };
  try {
    // Other shares may have used up the time.
    report(0);
    const options = { runs, maxCycles, onProgress: report };
    return simulate(forHardware(readForTiming(program)), coreNamed(core), config, options);
  } catch (error) {
    if (error instanceof LimitError) return { ...noTotals(), limit: error.message };
    if (error instanceof InputError) return failureOf(error);
    throw error;
  }
}

// eslint-disable-next-line @typescript-eslint/require-await
export async function* runShares(
  setting: Setting,
  shares: Iterable<Share>,
  onProgress?: () => void,
): AsyncGenerator<ShareResult> {
  for (const share of shares) yield runShare(setting, share, onProgress);
}

export const job: Job<Setting, Share, ShareResult> = {
  moduleUrl: new URL("./simulate-job.js", import.meta.url).href,
  run: runShares,
  // The simulator keeps to its limits by itself.
  secondsAllowed: () => Infinity,
  lost: (_, __, why) => ({ ...noTotals(), limit: why }),
};
