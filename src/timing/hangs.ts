import type { Core } from "./core/core.js";
import type { SharedCache } from "./memory/shared-cache.js";

/** A loop that is not found with so many samples is left to the limit on cycles. */
const MOST_SAMPLES = 256;

interface Watch {
  /** The next sample is taken once so many instructions have committed. */
  from: number;
  readonly seen: Set<string>;
  repeats: boolean;
}

/**
 * Finds a run that cannot end. If memory stays as it is and a thread comes back to the same place with the same
 * registers, it will do so for ever.
 */
export class HangDetector {
  private changes = -1;
  private readonly watches = new Map<Core, Watch>();

  constructor(
    private readonly cores: readonly Core[],
    private readonly shared: SharedCache,
  ) {}

  /** Takes a sample of each thread. */
  hangs(): boolean {
    const { shared } = this;
    const running = this.cores.filter(({ hasEnded }) => !hasEnded);
    const willChange = running.some(({ unit }) =>
      unit.buffer.holdsOtherThan((address) => shared.read(address)),
    );
    if (shared.changes !== this.changes || willChange) this.watches.clear();
    this.changes = shared.changes;
    return running.filter((core) => this.repeats(core)).length === running.length;
  }

  private repeats(core: Core): boolean {
    const { rob, atomics, config } = core;
    // The instructions in flight at first may have read what memory held before.
    const watch = this.watches.get(core) ?? {
      from: rob.head + config.core.rob.entries,
      seen: new Set(),
      repeats: false,
    };
    this.watches.set(core, watch);
    if (watch.repeats || rob.head < watch.from) return watch.repeats;
    const state = `${core.pc} ${atomics.reserved} ${rob.registers.join()}`;
    watch.from = rob.head + 1;
    watch.repeats = watch.seen.has(state);
    if (watch.seen.size === MOST_SAMPLES) watch.seen.clear();
    watch.seen.add(state);
    return watch.repeats;
  }
}
