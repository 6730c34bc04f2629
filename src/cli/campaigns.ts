import { startCampaign } from "../node/campaign.js";
import { compare, type CompareOptions } from "../campaign/compare.js";
import type { CampaignOptions, RunOptions } from "../campaign/options.js";
import type { CampaignResult } from "../campaign/result.js";
import { loadModel } from "../arch/models.js";
import { cores } from "../host/run-job.js";
import { requireJobs } from "../questions/options.js";
import { campaignText, comparisonText, progressText } from "../report/campaign-text.js";
import { printable } from "../report/style.js";
import {
  EXIT,
  outputStyle,
  print,
  printError,
  printJson,
  ProgressLine,
  warn,
  type ExitCode,
} from "./terminal.js";

type Format = { readonly format: "text" | "json" };

const EXIT_CODES = { agree: EXIT.answered, disagree: EXIT.disagreement, incomplete: EXIT.noAnswer } as const;

export function runCampaign(args: CampaignOptions & Format & { readonly model?: string }): Promise<ExitCode> {
  if (args.model !== undefined) loadModel(args.model, warn, args);
  const onConnected = (): void =>
    printError("wmm: handing out work; each `wmm worker --queue URL` takes a share\n");
  return report(args, (controls) => startCampaign({ ...args, ...controls }, onConnected), campaignText);
}

export function runCompare(
  args: CompareOptions & Format & { readonly first: string; readonly second: string },
): Promise<ExitCode> {
  const [first, second] = [loadModel(args.first, warn, args), loadModel(args.second, warn, args)];
  return report(args, (controls) => compare(first, second, { ...args, ...controls }), comparisonText);
}

export async function runWorker({
  queue,
  jobs = cores(),
}: {
  queue: string;
  jobs?: number;
}): Promise<ExitCode> {
  requireJobs(jobs);
  const { serveQueue } = await import("../node/queue/worker.js");
  await untilInterrupted((signal) =>
    serveQueue(queue, {
      threads: jobs,
      signal,
      log: (message) => printError(`wmm: ${printable(message)}\n`),
    }),
  );
  return EXIT.answered;
}

async function report(
  { format }: Format,
  run: (controls: RunOptions & Pick<CampaignOptions, "onWarning">) => Promise<CampaignResult>,
  text: typeof campaignText,
): Promise<ExitCode> {
  const line = new ProgressLine();
  let resumed: number | undefined;
  const onProgress: RunOptions["onProgress"] = (progress) => {
    const before = (resumed ??= progress.programs);
    line.update((seconds) => progressText(progress, before, seconds));
  };
  const onWarning = (message: string): void => {
    line.clear();
    warn({ message });
  };
  const result = await untilInterrupted((signal) => run({ signal, onProgress, onWarning })).finally(() =>
    line.clear(),
  );
  if (format === "json") printJson(result);
  else print(text(result, outputStyle()));
  return EXIT_CODES[result.status];
}

/** The first Ctrl-C asks the work to stop. A second one ends the process at once, as usual. */
async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interrupted = new AbortController();
  const release = (): void => void process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  const interrupt = (): void => {
    release();
    interrupted.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return work(interrupted.signal).finally(release);
}
