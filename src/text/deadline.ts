import { host } from "../host/host.js";
import { LimitError } from "./errors.js";

/** The time by which one test must be answered. */
export class Deadline {
  constructor(
    private readonly seconds: number = Infinity,
    private readonly end: number = performance.now() + seconds * 1000,
  ) {}

  millisecondsLeft(): number {
    return this.end - performance.now();
  }

  /** This deadline, or `seconds` from now if that is sooner. */
  atMost(seconds: number): Deadline {
    return this.millisecondsLeft() < seconds * 1000 ? this : new Deadline(seconds);
  }

  /** This deadline, or `seconds` from now if that is later. */
  atLeast(seconds: number): Deadline {
    return new Deadline(this.seconds, Math.max(this.end, performance.now() + seconds * 1000));
  }

  /** A later deadline, which reports its time-out as this one does. */
  extendedBy(seconds: number): Deadline {
    return new Deadline(this.seconds, this.end + seconds * 1000);
  }

  check(): void {
    if (this.millisecondsLeft() <= 0) throw this.timedOut();
  }

  /**
   * Runs synchronous work, and throws a `LimitError` when the time is up. The work is stopped wherever it is, even
   * inside Z3, and its `catch` and `finally` blocks do not run.
   */
  enforce<T>(work: () => T): T {
    this.check();
    const { runWithin } = host();
    if (!runWithin) return work();
    const finished = runWithin(this.millisecondsLeft(), work);
    if (!finished) throw this.timedOut();
    return finished.value;
  }

  private timedOut(): LimitError {
    return new LimitError(`timed out after ${this.seconds} s`);
  }
}
