import type { LitmusTest } from "../questions/options.js";
import type { CheckResult, OutcomesResult, Result } from "../questions/results.js";
import { warningsAbout } from "../questions/test-warnings.js";
import { failureOf, problemText } from "../report/error-text.js";
import { herdLog } from "../report/herd-log.js";
import { matrixCell, type MatrixCell, type MatrixRow } from "../report/matrix-text.js";
import {
  COMPILED,
  evidenceText,
  headingText,
  missesExpectation,
  outcomesText,
} from "../report/result-text.js";
import { problemLine } from "../report/problem-text.js";
import { styleFor, type Style } from "../report/style.js";
import { emptinessWarning } from "../report/verdict-words.js";
import { InputError, type Place, type Warning } from "../text/errors.js";
import { ownModelNote } from "./own-model.js";
import { errorFields, EXIT, exitCodeFor, worstOf, type ExitCode } from "./terminal.js";

/** How a batch's results are printed. */
export interface Format {
  readonly format: "text" | "json" | "herd" | "matrix";
  /** The names that an `Expect` line may use. */
  readonly knownModels: readonly string[];
  /** The user named no model. */
  readonly isDefaultModel: boolean;
  /** Any problem, and a bounded verdict, fails the run. */
  readonly strict?: boolean;
  readonly colour: { readonly output: boolean; readonly errors: boolean };
}

/** Text that is ready for the main thread to write. In the text format, each result starts with an empty line. */
export interface Output {
  readonly output: string;
  readonly errors: string;
  /** For standard error, once in a run. */
  readonly note: string;
  /** Of all that is known of the file so far. */
  readonly exitCode: ExitCode;
}

/** All that is left to print for one file. */
export interface FileReport extends Output {
  readonly row: MatrixRow;
}

/** Puts together what is printed for one file, under each model in turn. */
export class FileReporter {
  private readonly style: Style;
  private pending = { output: "", errors: "", note: "" };
  /** One fault of a file comes up again under each model. */
  private readonly said = new Set<string>();
  private readonly cells: MatrixCell[] = [];
  private readonly logs: { readonly test: LitmusTest; readonly result: OutcomesResult }[] = [];
  private isAnnounced = false;
  private exitCode: ExitCode = EXIT.answered;

  constructor(
    private readonly settings: Format,
    private readonly file: string,
  ) {
    this.style = styleFor(settings.colour.output);
  }

  warnAbout(test: LitmusTest): void {
    const { knownModels, isDefaultModel } = this.settings;
    if (isDefaultModel) this.pending.note = ownModelNote(test);
    this.warn(warningsAbout(test, knownModels));
  }

  warn(warnings: readonly Warning[]): void {
    for (const { message, place } of warnings) this.say("warning", message, place);
  }

  /** In text, a verdict need not wait for its evidence. */
  announce(result: Result): void {
    if (this.settings.format !== "text" || this.isAnnounced) return;
    this.pending.output += `\n${headingText(result, this.style)}`;
    this.isAnnounced = true;
  }

  /** `isNative`: its column does not name the model. */
  addCheck(result: CheckResult, isNative: boolean): void {
    this.announce(result);
    if (this.settings.format === "text") this.pending.output += evidenceText(result, this.style);
    this.add(result, isNative);
  }

  addOutcomes(test: LitmusTest, result: OutcomesResult): void {
    const { format } = this.settings;
    if (format === "text") this.pending.output += `\n${outcomesText(result, this.style)}`;
    // A log has no way to say "unknown", and a partial list in it would pass for a whole one.
    if (format === "herd" && (!result.limit || result.emptiedBy)) this.logs.push({ test, result });
    this.add(result);
  }

  fail(model: string, error: unknown): void {
    const { file } = this;
    const { message: cause, place } = failureOf(error);
    const message = error instanceof InputError ? cause : `${file}: ${cause}`;
    this.say("error", message, place);
    this.cells.push("error");
    this.isAnnounced = false;
    this.exitCode = worstOf(this.exitCode, exitCodeFor(error));
    if (this.settings.format === "json")
      this.pending.output += `${JSON.stringify({ file, model, ...errorFields({ message, place }) })}\n`;
  }

  takeOutput(): Output {
    const { pending } = this;
    this.pending = { output: "", errors: "", note: "" };
    return { ...pending, exitCode: this.exitCode };
  }

  finish(name: string = this.file): FileReport {
    this.writeLogs();
    return { row: { name, cells: this.cells }, ...this.takeOutput() };
  }

  private add(result: Result, isNative: boolean = false): void {
    const { format } = this.settings;
    const { verdict, expected, model, limit, filter, filterHidesOutcome } = result;
    this.cells.push(matrixCell(result, isNative));
    this.isAnnounced = false;
    if (format === "json") this.pending.output += `${JSON.stringify(result)}\n`;
    this.warn(result.warnings ?? []);
    // A log has no place to say so.
    if (format === "herd" && result.compiled) this.pending.note ||= `wmm: note: ${COMPILED}\n`;
    const emptiness = emptinessWarning(result);
    if (emptiness) this.say("warning", `${this.file}: ${emptiness}`);
    else if (filterHidesOutcome && format === "herd")
      this.say("warning", `${this.file}: the filter (${filter}) changes the answer under ${model}`);
    const isSaidInOutput = format === "text";
    if (limit) {
      this.exitCode = worstOf(this.exitCode, EXIT.noAnswer);
      if (!isSaidInOutput) this.say("warning", `${this.file}: unknown under ${model}: ${limit}`);
    } else if (missesExpectation(result)) {
      this.exitCode = worstOf(this.exitCode, EXIT.disagreement);
      if (!isSaidInOutput)
        this.say("error", `${this.file}: ${verdict} under ${model}, but Expect says ${expected}`);
    }
    this.failOnProblems(result);
  }

  private failOnProblems({ model, problems = [], problemsLimit, bounded, limit }: Result): void {
    const { strict, format } = this.settings;
    const faults = problems.filter(({ kind }) => strict || kind === "assertion").map(problemLine);
    if (strict && bounded && !limit) faults.push("The verdict is bounded, which --strict does not accept.");
    if (strict && problemsLimit) this.exitCode = worstOf(this.exitCode, EXIT.noAnswer);
    if (faults.length > 0) this.exitCode = worstOf(this.exitCode, EXIT.disagreement);
    if (format !== "text")
      for (const fault of faults) this.say("error", `${this.file}: under ${model}: ${fault}`);
  }

  /** mcompare7 merges the entries that share a name, so one name may stand for several models only if they agree. */
  private writeLogs(): void {
    const entries = new Set(this.logs.map(({ test, result }) => herdLog(test, result)));
    if (entries.size <= 1) return void (this.pending.output += [...entries].join(""));
    for (const { test, result } of this.logs)
      this.pending.output += herdLog(test, { ...result, test: `${result.test}@${result.model}` });
    this.say(
      "error",
      `${this.file}: the models differ, and a herd log has one entry for a test. Its entries are named TEST@MODEL, ` +
        "which mcompare7 will not match: write one log for each model",
    );
    this.exitCode = worstOf(this.exitCode, EXIT.badInput);
  }

  private say(severity: "error" | "warning", problem: string, place?: Place): void {
    const text = problemText(severity, problem, place, styleFor(this.settings.colour.errors));
    if (!this.said.has(text)) this.pending.errors += text;
    this.said.add(text);
  }
}
