import { NEVER } from "../clock.js";
import type { Entry } from "./entry.js";

/** The functional units of one kind, with their reservation stations. */
export class Station {
  /** The entries that hold no instruction. */
  free: number;
  readonly latency: number;
  /** The instructions that know when their operands come and have not issued, oldest first. */
  private readonly ready: Entry[] = [];
  private readonly count: number;
  /** How many more can issue in the cycle `cycle`. */
  private left = 0;
  private cycle = NEVER;

  constructor({ count, latency = 1 }: { count: number; latency?: number }, entriesOfEach: number) {
    this.count = count;
    this.latency = latency;
    this.free = count * entriesOfEach;
  }

  add(entry: Entry): void {
    const { ready } = this;
    let index = ready.length;
    for (; index > 0 && ready[index - 1]!.position > entry.position; index--)
      ready[index] = ready[index - 1]!;
    ready[index] = entry;
  }

  remove(entry: Entry): void {
    const { ready } = this;
    let index = 0;
    while (ready[index] !== entry) index++;
    for (; index < ready.length - 1; index++) ready[index] = ready[index + 1]!;
    ready.pop();
  }

  /** The oldest instruction that can issue in this cycle. */
  candidate(now: number): Entry | undefined {
    const { ready } = this;
    if (ready.length === 0 || (this.cycle === now && this.left === 0)) return undefined;
    for (let index = 0; index < ready.length; index++) if (ready[index]!.readyAt <= now) return ready[index];
    return undefined;
  }

  issued(now: number): void {
    this.left = (this.cycle === now ? this.left : this.count) - 1;
    this.cycle = now;
    this.free++;
  }

  /** Nothing more can issue in this cycle. */
  close(now: number): void {
    this.cycle = now;
    this.left = 0;
  }

  /** Of the youngest instruction, which has not issued. */
  squash(entry: Entry): void {
    const { ready } = this;
    if (ready.length > 0 && ready[ready.length - 1] === entry) ready.pop();
    this.free++;
  }

  /** The first cycle in which some instruction has its operands. */
  get firstReadyAt(): number {
    let first = NEVER;
    for (const { readyAt } of this.ready) if (readyAt < first) first = readyAt;
    return first;
  }
}
