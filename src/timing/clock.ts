type Action = () => void;

/** Later than any cycle. Unlike `Infinity`, it lets the engine keep cycles as small integers. */
export const NEVER = 2 ** 31 - 1;

/** The current cycle, and what is to happen in later ones. */
export class Clock {
  now = 0;
  /** By cycle, in the order in which they were asked for. */
  private readonly actions = new Map<number, Action[]>();
  /** The keys of `actions`, latest first. There are few, since no delay is long. */
  private readonly cycles: number[] = [];

  after(delay: number, action: Action): void {
    const cycle = this.now + delay;
    const others = this.actions.get(cycle);
    if (others) return void others.push(action);
    this.actions.set(cycle, [action]);
    const { cycles } = this;
    let index = cycles.length;
    for (; index > 0 && cycles[index - 1]! < cycle; index--) cycles[index] = cycles[index - 1]!;
    cycles[index] = cycle;
  }

  /** The next cycle in which something is to happen. */
  get next(): number {
    return this.cycles.length > 0 ? this.cycles[this.cycles.length - 1]! : NEVER;
  }

  runDue(): void {
    while (this.next <= this.now) {
      const cycle = this.cycles.pop()!;
      const due = this.actions.get(cycle)!;
      this.actions.delete(cycle);
      for (const action of due) action();
    }
  }
}

/** Room for so many requests at a time. The others wait their turn. */
export class Slots {
  private waiting: Action[] | undefined;

  constructor(private free: number) {}

  take(then: Action): void {
    if (this.free === 0) return void (this.waiting ??= []).push(then);
    this.free--;
    then();
  }

  release(): void {
    const next = this.waiting?.shift();
    if (next) next();
    else this.free++;
  }
}

/** The way into a pipeline, which takes one request a cycle. */
export class Port {
  private freeAt = 0;

  constructor(private readonly clock: Clock) {}

  get isFree(): boolean {
    return this.freeAt <= this.clock.now;
  }

  /** Takes the first free cycle, and gives the wait for it. */
  enter(): number {
    const start = Math.max(this.freeAt, this.clock.now);
    this.freeAt = start + 1;
    return start - this.clock.now;
  }
}
