import { withOutcome } from "../arch/litmus.js";
import { compilationWarnings } from "../arch/pairing.js";
import type { Job } from "../host/job.js";
import { checkBy, type CheckOptions, type OnVerdict } from "../questions/check.js";
import { DEFAULTS, isNative, judgeFrom, type LitmusTest } from "../questions/options.js";
import { outcomes } from "../questions/outcomes.js";
import type { CheckResult } from "../questions/results.js";
import { FileReporter, type Format, type FileReport, type Output } from "./file-report.js";
import { readTest, type Input } from "./inputs.js";
import { severalAtOnce } from "./spread.js";

/** A model or machine to ask, as the library's options name it. */
export interface Column {
  readonly name: string;
  readonly options: CheckOptions;
}

export interface Batch extends Format {
  readonly question: "check" | "outcomes";
  readonly columns: readonly Column[];
  readonly outcome?: string;
}

/** What only the main thread can hand in. */
export interface Hooks {
  /** Prints part of the report at once. */
  readonly show?: (output: Output) => Promise<void>;
  readonly check?: (test: LitmusTest, options: CheckOptions, onVerdict: OnVerdict) => Promise<CheckResult>;
}

export const job: Job<Batch, Input, FileReport> = {
  moduleUrl: new URL("./answer-file.js", import.meta.url).href,
  run: answerFiles,
  secondsAllowed: ({ columns }) =>
    columns.reduce((sum, { options }) => sum + 2 * (options.timeout ?? DEFAULTS.timeout), 10),
  lost: (batch, input, why) => {
    const report = new FileReporter(batch, input.file);
    for (const { name } of batch.columns) report.fail(name, new Error(why));
    return report.finish();
  },
};

export function answerFiles(
  batch: Batch,
  inputs: Iterable<Input>,
  hooks?: Hooks,
): AsyncGenerator<FileReport> {
  const canShare =
    (batch.question === "outcomes" || batch.format === "herd") && batch.columns.every(isBySolver);
  // Of several tests that are asked at once, nothing is shown early.
  return severalAtOnce(inputs, canShare, (input, isAlone) =>
    answerFile(batch, input, isAlone ? hooks : undefined),
  );
}

export async function answerFile(batch: Batch, input: Input, hooks: Hooks = {}): Promise<FileReport> {
  const {
    show,
    check = (test, options, onVerdict) => checkBy(judgeFrom(options, test), test, options, onVerdict),
  } = hooks;
  const report = new FileReporter(batch, input.file);
  let test: LitmusTest;
  try {
    test = readTest(input);
    if (batch.outcome !== undefined) test = { ...withOutcome(test, batch.outcome), file: test.file };
  } catch (error) {
    for (const { name } of batch.columns) report.fail(name, error);
    return report.finish();
  }
  report.warnAbout(test);
  const onVerdict: OnVerdict = async (result) => {
    report.announce(result);
    await show?.(report.takeOutput());
  };
  for (const { name, options } of batch.columns) {
    try {
      const judge = judgeFrom(options, test);
      report.warn(
        compilationWarnings(test, judge.engine === "smt" ? judge.model : undefined, judge.asSource),
      );
      await show?.(report.takeOutput());
      if (batch.question === "outcomes" || batch.format === "herd")
        report.addOutcomes(test, await outcomes(test, options));
      else report.addCheck(await check(test, options, onVerdict), isNative(options.model));
    } catch (error) {
      report.fail(name, error);
    }
  }
  return report.finish(test.name);
}

export function isBySolver({ options }: Column): boolean {
  return options.engine !== "machine" && options.machine === undefined;
}
