import { parseLitmus, withOutcome } from "../arch/litmus.js";
import { forHardware } from "../arch/pairing.js";
import type { Job } from "../host/job.js";
import type { LitmusTest } from "../questions/options.js";
import { Deadline } from "../text/deadline.js";
import { InputError, type Place } from "../text/errors.js";
import type { Config } from "../timing/config.js";
import { coreNamed } from "../timing/cores.js";
import { noTotals, simulate, type SimulationOptions, type Totals } from "../timing/simulate.js";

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
}

export interface Setting extends Pick<SimulationOptions, "maxCycles"> {
  readonly config: Config;
  /** For one program on one core. Each of its `shares` gets an equal part. */
  readonly timeout?: number;
  readonly shares: number;
  /** One count, which all threads add to: the instructions so far. */
  readonly progress: BigInt64Array;
}

export type ShareResult = Totals | { readonly problem: string; readonly place?: Place };

export function readForTiming({ file, content, outcome }: ProgramFile): LitmusTest {
  const program = parseLitmus(content, file, { keepsWork: true });
  return { file, ...(outcome === undefined ? program : withOutcome(program, outcome)) };
}

/** `onProgress` may abandon the work by throwing. */
export function runShare(
  setting: Setting,
  { program, core, runs }: Share,
  onProgress?: () => void,
): ShareResult {
  const { config, maxCycles, timeout = Infinity, shares, progress } = setting;
  const deadline = new Deadline(timeout, performance.now() + (1000 * timeout) / shares);
  let reported = 0;
  const report = (instructions: number): void => {
    Atomics.add(progress, 0, BigInt(instructions - reported));
    reported = instructions;
    deadline.check();
    onProgress?.();
  };
  try {
    return simulate(forHardware(readForTiming(program)), coreNamed(core), config, {
      runs,
      maxCycles,
      onProgress: report,
    });
  } catch (error) {
    if (error instanceof InputError) return { problem: error.problem, place: error.place };
    throw error;
  }
}

export const job: Job<Setting, Share, ShareResult> = {
  moduleUrl: new URL("./simulate-job.js", import.meta.url).href,
  // eslint-disable-next-line @typescript-eslint/require-await
  async *run(setting, shares) {
    for (const share of shares) yield runShare(setting, share);
  },
  // The simulator keeps to its limits by itself.
  secondsAllowed: () => Infinity,
  lost: (_, __, why) => ({ ...noTotals(), limit: `two workers failed on it: ${why}` }),
};
