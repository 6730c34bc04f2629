import { LimitError } from "../../text/errors.js";

export const MACHINE_LIMITS = {
  /** The default for the states that one search remembers. */
  states: 2_000_000,
  /** For the search, by estimate. A state of a large program is large, so a count alone would not do. */
  searchBytes: 512 * 2 ** 20,
  /** For the table of register states, by estimate. */
  registerBytes: 256 * 2 ** 20,
  /** For a search of every tree of segments. Seven threads have 10,395 trees. */
  treeThreads: 7,
} as const;

/** Adds up estimated bytes, to stop a search before it exhausts the heap. */
export class MemoryBudget {
  private used = 0;

  constructor(
    private readonly bytes: number,
    private readonly purpose: string,
  ) {}

  take(bytes: number): void {
    this.used += bytes;
    if (this.used > this.bytes) {
      throw new LimitError(
        `the machine reached its limit of ${this.bytes / 2 ** 20} MiB for ${this.purpose}`,
      );
    }
  }

  release(bytes: number): void {
    this.used -= bytes;
  }
}
