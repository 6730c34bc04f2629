import { createContext, Script } from "node:vm";
import { LimitError } from "./errors.js";

/** Node's watchdog takes no longer time than this, which is 49 days. */
const LONGEST_WATCH = 2 ** 32 - 1;

let watched: { readonly script: Script; readonly context: { work?: () => unknown } } | undefined;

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

  check(): void {
    if (this.millisecondsLeft() <= 0) throw this.timedOut();
  }

  /**
   * Runs synchronous work, and throws a `LimitError` when the time is up. The work is stopped wherever it is, even
   * inside Z3, and its `catch` and `finally` blocks do not run. Node offers that only for a script, hence `vm`.
   */
  enforce<T>(work: () => T): T {
    this.check();
    const timeout = Math.max(1, Math.ceil(this.millisecondsLeft()));
    if (timeout > LONGEST_WATCH) return work();
    const { script, context } = (watched ??= { script: new Script("work()"), context: createContext({}) });
    context.work = work;
    try {
      return script.runInContext(context, { timeout, displayErrors: false }) as T;
    } catch (error) {
      throw (error as { code?: string } | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT"
        ? this.timedOut()
        : error;
    } finally {
      context.work = undefined;
    }
  }

  private timedOut(): LimitError {
    return new LimitError(`timed out after ${this.seconds} s`);
  }
}
