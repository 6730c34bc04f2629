import { withOutcome } from "../litmus/read.js";
import { compilationWarnings } from "../models/model.js";
import type { Job } from "../pool/job.js";
import { check, type CheckOptions } from "../questions/check.js";
import { DEFAULTS, judgeFrom, type LitmusTest } from "../questions/options.js";
import { outcomes } from "../questions/outcomes.js";
import type { Result } from "../questions/results.js";
import { problemText } from "../report/error-text.js";
import { herdLog } from "../report/herd-log.js";
import type { MatrixCell, MatrixRow } from "../report/matrix-text.js";
import { checkText, missesExpectation, outcomesText } from "../report/result-text.js";
import { styleFor } from "../report/style.js";
import { InputError, type Place } from "../text/errors.js";
import { suggestion } from "../text/suggest.js";
import { readTest, type Input } from "./inputs.js";
import { EXIT, worstOf, type ExitCode } from "./terminal.js";

/** A model or machine to ask, as the library's options name it. */
export interface Column {
  readonly name: string;
  readonly options: CheckOptions;
}

export interface Batch {
  readonly question: "check" | "outcomes";
  readonly format: "text" | "json" | "herd" | "matrix";
  readonly columns: readonly Column[];
  readonly outcome?: string;
  /** The names that an `Expect` line may use. */
  readonly knownModels: readonly string[];
  readonly colour: { readonly output: boolean; readonly errors: boolean };
}

/** All that is printed for one file, ready for the main thread to write. */
export interface FileReport {
  readonly output: string;
  readonly errors: string;
  readonly row: MatrixRow;
  readonly exitCode: ExitCode;
}

export const job: Job<Batch, Input, FileReport> = {
  moduleUrl: new URL("./answer-file.js", import.meta.url).href,
  run: answerFile,
  secondsAllowed: ({ columns }) =>
    columns.reduce((sum, { options }) => sum + 2 * (options.timeout ?? DEFAULTS.timeout), 10),
  lost: (batch, input, why) => {
    const report = new ReportBuilder(batch, input.file);
    for (const { name } of batch.columns) report.fail(name, new Error(`two workers failed on it: ${why}`));
    return report.finish();
  },
};

async function answerFile(batch: Batch, input: Input): Promise<FileReport> {
  const report = new ReportBuilder(batch, input.file);
  let test: LitmusTest;
  try {
    test = readTest(input);
    if (batch.outcome !== undefined) test = { ...withOutcome(test, batch.outcome), file: test.file };
  } catch (error) {
    for (const { name } of batch.columns) report.fail(name, error);
    return report.finish();
  }
  report.warnAbout(test);
  const style = styleFor(batch.colour.output);
  for (const { name, options } of batch.columns) {
    try {
      const judge = judgeFrom(options);
      for (const { message, place } of compilationWarnings(test, "model" in judge ? judge.model : undefined))
        report.say("warning", message, place);
      if (batch.question === "outcomes" || batch.format === "herd") {
        const result = await outcomes(test, options);
        // A log has no way to say "unknown", and a partial list in it would pass for a whole one.
        report.add(result, () =>
          batch.format !== "herd" ? outcomesText(result, style) : result.limit ? "" : herdLog(test, result),
        );
      } else {
        const result = await check(test, { ...options, explain: batch.format !== "matrix" });
        report.add(result, () => checkText(result, style));
      }
    } catch (error) {
      report.fail(name, error);
    }
  }
  return report.finish(test.name);
}

class ReportBuilder {
  private readonly outputs: string[] = [];
  /** A set, because one fault of a file comes up again under each model. */
  private readonly errors = new Set<string>();
  private readonly cells: MatrixCell[] = [];
  private exitCode: ExitCode = EXIT.answered;

  constructor(
    private readonly batch: Batch,
    private readonly file: string,
  ) {}

  warnAbout({ warnings, expectations }: LitmusTest): void {
    const { knownModels } = this.batch;
    for (const { message, place } of warnings) this.say("warning", message, place);
    for (const { model, place } of expectations) {
      if (knownModels.includes(model)) continue;
      this.say(
        "warning",
        `Expect names "${model}", which is not a model here${suggestion(model, knownModels)}`,
        place,
      );
    }
  }

  add(result: Result, text: () => string): void {
    const { format } = this.batch;
    const { verdict, bounded, expected, flags, model, limit } = result;
    this.cells.push({ verdict, bounded, expected, flags });
    if (format !== "matrix") this.outputs.push(format === "json" ? `${JSON.stringify(result)}\n` : text());
    const isSaidInOutput = format === "text";
    if (limit) {
      this.exitCode = worstOf(this.exitCode, EXIT.noAnswer);
      if (!isSaidInOutput) this.say("warning", `${this.file}: unknown under ${model}: ${limit}`);
    } else if (missesExpectation(result)) {
      this.exitCode = worstOf(this.exitCode, EXIT.disagreement);
      if (!isSaidInOutput)
        this.say("error", `${this.file}: ${verdict} under ${model}, but Expect says ${expected}`);
    }
  }

  fail(model: string, error: unknown): void {
    const { file } = this;
    const isInput = error instanceof InputError;
    const place = isInput ? error.place : undefined;
    const message = isInput
      ? error.message
      : `${file}: no answer, because of a fault in wmm: ${error instanceof Error ? error.message : String(error)}`;
    this.say("error", isInput ? error.problem : message, place);
    this.cells.push("error");
    this.exitCode = worstOf(this.exitCode, isInput ? EXIT.badInput : EXIT.noAnswer);
    if (this.batch.format === "json")
      this.outputs.push(
        `${JSON.stringify({ file, model, error: message, line: place?.line, column: place?.column })}\n`,
      );
  }

  finish(name: string = this.file): FileReport {
    const output = this.outputs.join(this.batch.format === "text" ? "\n" : "");
    return {
      output,
      errors: [...this.errors].join(""),
      row: { name, cells: this.cells },
      exitCode: this.exitCode,
    };
  }

  say(severity: "error" | "warning", problem: string, place?: Place): void {
    this.errors.add(problemText(severity, problem, place, styleFor(this.batch.colour.errors)));
  }
}
