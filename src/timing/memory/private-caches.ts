import { Port, Slots, type Clock } from "../clock.js";
import type { Word } from "../code/word.js";
import type { Config } from "../config.js";
import type { Loss } from "../cores.js";
import type { Noise } from "../noise.js";
import { Sets } from "./sets.js";
import type { Holder, Line, SharedCache } from "./shared-cache.js";

/** A core's copy of a line. The L2 holds all that the L1 does, so the two share it. */
export class Copy {
  readonly number: number;
  state: "M" | "E" | "S" = "S";
  cells: readonly Word[];

  constructor(readonly line: Line) {
    this.number = line.number;
    this.cells = line.cells;
  }
}

/** What waits for a line. It is served in the cycle in which the line arrives, so no other core can take it first. */
interface Waiter {
  readonly writes: boolean;
  readonly serve: (copy: Copy) => void;
}

export interface CacheWatcher {
  /** A line has left the L1. */
  lost(line: number, loss: Loss): void;
  /** A line has arrived in it. */
  filled(): void;
}

/** A core's L1 and L2. */
export class PrivateCaches implements Holder {
  /** For the core's own accesses. */
  readonly port: Port;
  /** The line of the latest load-reserved, until the L2 loses it. */
  reserved: Copy | undefined = undefined;
  private readonly l1: Sets<Copy>;
  private readonly l2: Sets<Copy>;
  /** The L1's upgrade requests, by line. */
  private readonly misses = new Map<number, Waiter[]>();
  private readonly l2Port: Port;
  private readonly l2Upgrades: Slots;
  private readonly l1Downgrades: Slots;
  private readonly l2Downgrades: Slots;

  constructor(
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly shared: SharedCache,
    private readonly watcher: CacheWatcher,
    private readonly noise?: Noise,
  ) {
    const { l1, l2, lineBytes } = config;
    [this.l1, this.l2] = [new Sets(l1, lineBytes), new Sets(l2, lineBytes)];
    [this.port, this.l2Port] = [new Port(clock), new Port(clock)];
    this.l2Upgrades = new Slots(l2.upgrades);
    [this.l1Downgrades, this.l2Downgrades] = [new Slots(l1.downgrades), new Slots(l2.downgrades)];
  }

  /** The L1's copy, if it is good for the access. */
  hit(line: number, writes: boolean): Copy | undefined {
    const copy = this.l1.use(line);
    return writes && copy?.state === "S" ? undefined : copy;
  }

  /** Asks for a line, and tells if the L1 had room for the request. */
  miss(line: number, writes: boolean, serve: Waiter["serve"]): boolean {
    const others = this.misses.get(line);
    if (others) others.push({ writes, serve });
    else if (this.misses.size < this.config.l1.upgrades) this.upgrade(line, [{ writes, serve }]);
    else return false;
    return true;
  }

  write(copy: Copy, offset: number, word: Word): void {
    if (copy.state !== "M") [copy.state, copy.cells] = ["M", copy.cells.slice()];
    if (copy.cells[offset] !== word) this.shared.changes++;
    (copy.cells as Word[])[offset] = word;
  }

  cellsOf(line: Line): readonly Word[] {
    return this.l2.peek(line.number)!.cells;
  }

  private upgrade(number: number, waiters: Waiter[]): void {
    const { clock } = this;
    const { l1, l2 } = this.config;
    this.misses.set(number, waiters);
    const finish = (copy: Copy): void => {
      this.l2Upgrades.release();
      this.fill(copy, waiters);
    };
    const lookUp = (): void => {
      const writes = waiters.some((waiter) => waiter.writes);
      const copy = this.l2.use(number);
      if (copy && !(writes && copy.state === "S"))
        return clock.after(l2.data, () => (this.l2.peek(number) === copy ? finish(copy) : lookUp()));
      const line = this.shared.line(number);
      this.shared.request(this, line, writes, () => finish(this.accept(line)));
    };
    clock.after(l1.tag + (this.noise?.delay() ?? 0), () =>
      this.l2Upgrades.take(() => clock.after(this.l2Port.enter() + l2.tag, lookUp)),
    );
  }

  /** Takes a line that the directory has granted into the L2. */
  accept(line: Line): Copy {
    const copy = this.l2.peek(line.number) ?? new Copy(line);
    copy.state = line.owner === this ? "E" : "S";
    const victim = this.l2.insert(copy);
    if (victim) this.giveUp(victim, "replacement");
    return copy;
  }

  /** Takes a copy from the L2 into the L1. */
  fill(copy: Copy, waiters: readonly Waiter[] = []): void {
    const victim = this.l1.insert(copy);
    if (victim) this.watcher.lost(victim.number, "replacement");
    this.misses.delete(copy.number);
    const unserved = copy.state === "S" ? waiters.filter(({ writes }) => writes) : [];
    if (unserved.length > 0) this.upgrade(copy.number, unserved);
    for (const { writes, serve } of waiters) if (!writes || unserved.length === 0) serve(copy);
    this.watcher.filled();
  }

  downgrade(line: Line, loss: Loss | undefined, done: (wasDirty: boolean) => void): void {
    const { clock } = this;
    const { l1, l2 } = this.config;
    const finish = (): void => {
      const copy = this.l2.peek(line.number);
      const wasDirty = copy?.state === "M";
      if (copy) this.giveUp(copy, loss);
      this.l2Downgrades.release();
      done(wasDirty);
    };
    const lookUp = (): void => {
      const isDirty = this.l2.peek(line.number)?.state === "M";
      if (!this.l1.peek(line.number)) return clock.after(isDirty ? l2.data : 0, finish);
      this.l1Downgrades.take(() =>
        clock.after(l1.tag + (isDirty ? l1.data : 0), () => {
          this.l1Downgrades.release();
          finish();
        }),
      );
    };
    this.l2Downgrades.take(() => clock.after(this.l2Port.enter() + l2.tag, lookUp));
  }

  /** As if other data had taken a line's place. */
  displace(line: number): void {
    const copy = this.l2.peek(line);
    if (copy) this.giveUp(copy, "replacement");
  }

  /** A write-back takes no time of its own. */
  private giveUp(copy: Copy, loss: Loss | undefined): void {
    const { line } = copy;
    if (copy.state === "M") line.cells = copy.cells;
    if (line.owner === this) line.owner = undefined;
    copy.state = "S";
    if (!loss) return;
    line.holders.splice(line.holders.indexOf(this), 1);
    this.l2.remove(copy);
    if (this.reserved === copy) this.reserved = undefined;
    if (this.l1.remove(copy)) this.watcher.lost(copy.number, loss);
  }
}
