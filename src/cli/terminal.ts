import { failureOf, problemText } from "../report/error-text.js";
import { styleFor, type Style } from "../report/style.js";
import { InputError, withPlace, type Warning } from "../text/errors.js";

export const EXIT = { answered: 0, disagreement: 1, badInput: 2, noAnswer: 3 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** The code of a run in which both happened: bad input comes first, then a disagreement. */
export function worstOf(first: ExitCode, second: ExitCode): ExitCode {
  const codes = [first, second];
  return (
    [EXIT.badInput, EXIT.disagreement, EXIT.noAnswer].find((code) => codes.includes(code)) ?? EXIT.answered
  );
}

/** The worst that a command has met so far. It is also the exit code if a closed pipe ends the command early. */
export class ExitStatus {
  code: ExitCode = EXIT.answered;

  /** With `needsAll`, a command that is ended early has given no answer. */
  constructor(private readonly needsAll: boolean = false) {
    this.add(EXIT.answered);
  }

  add(code: ExitCode): void {
    this.code = worstOf(this.code, code);
    process.exitCode = this.needsAll ? worstOf(this.code, EXIT.noAnswer) : this.code;
  }
}

export function usesColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

export const outputStyle = (): Style => styleFor(usesColour(process.stdout));
export const errorStyle = (): Style => styleFor(usesColour(process.stderr));

export function print(text: string): void {
  if (text) process.stdout.write(text);
}

/** Waits until the text is out. On some systems it would otherwise wait for the long computation that follows. */
export function printNow(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}

export function printJson(value: unknown): void {
  print(`${JSON.stringify(value)}\n`);
}

export function printError(text: string): void {
  if (text) process.stderr.write(text);
}

export function warn({ message, place }: Warning): void {
  printError(problemText("warning", message, place, errorStyle()));
}

/** Says why a command, or its work on one file, has ended early. */
export function reportFailure(error: unknown): ExitCode {
  const { message, place } = failureOf(error);
  printError(problemText("error", message, place, errorStyle()));
  return exitCodeFor(error);
}

export function exitCodeFor(error: unknown): ExitCode {
  return error instanceof InputError ? EXIT.badInput : EXIT.noAnswer;
}

/** What a line of JSON has in place of an answer. */
export function errorFields({ message, place }: Warning): { error: string; line?: number; column?: number } {
  return { error: withPlace(message, place), line: place?.line, column: place?.column };
}

/** A line on a terminal that is redrawn as work goes on. Elsewhere it stays silent. */
export class ProgressLine {
  private readonly start = performance.now();
  private drawnAt = this.start;
  private isShown = false;

  /** `text` is given the seconds so far, and is only called when a redraw is due. */
  update(text: (seconds: number) => string): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now - this.drawnAt < 200) return;
    this.drawnAt = now;
    this.isShown = true;
    printError(`\r\x1b[K${text((now - this.start) / 1000).slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.isShown) printError("\r\x1b[K");
    this.isShown = false;
  }
}
