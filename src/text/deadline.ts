import { LimitError } from "./errors.js";

/** The time by which one test must be answered. Long loops call `check` as they go. */
export class Deadline {
  private readonly end: number;

  constructor(private readonly seconds: number = Infinity) {
    this.end = performance.now() + seconds * 1000;
  }

  millisecondsLeft(): number {
    return this.end - performance.now();
  }

  /** This deadline, or `seconds` from now if that is sooner. */
  atMost(seconds: number): Deadline {
    return this.millisecondsLeft() < seconds * 1000 ? this : new Deadline(seconds);
  }

  check(): void {
    if (this.millisecondsLeft() <= 0) throw new LimitError(`timed out after ${this.seconds} s`);
  }
}
