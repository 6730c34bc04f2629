/** A position in a user's file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The whole source line, so that a report can put a caret under the column. */
  readonly lineText: string;
}

/** Something the user should know about an input that was still accepted. */
export interface Warning {
  readonly message: string;
  readonly place?: Place;
}

/** Prefixes a message with `file:line:column`, where there is a place. */
export function withPlace(message: string, place: Place | undefined): string {
  return place ? `${place.file}:${place.line}:${place.column}: ${message}` : message;
}

/** The input is at fault: a test, a model or an option. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    /** The cause, without the place. */
    readonly problem: string,
    readonly place?: Place,
  ) {
    super(withPlace(problem, place));
  }
}

/** The result of `work`, or nothing if it throws an `InputError`. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The work stopped at a time-out or a stated limit, so the answer is unknown. */
export class LimitError extends Error {
  override readonly name = "LimitError";
}

/** Of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
