/** How many draws are disturbed at the full rate. A litmus test needs many delays, and a long program could not bear them. */
const EAGER_DRAWS = 400;
const LATER_SHARE = 1 / 32;

/** The seeded changes to one run. Each run has its own strength of delays, so that some are calm and some wild. */
export class Noise {
  private state: number;
  private draws = 0;
  private readonly rate: number;
  /** The longest delay, in cycles. */
  readonly scale: number;

  constructor(seed: number, run: number) {
    this.state = 0;
    for (const part of [seed, Math.floor(seed / 2 ** 32), run])
      this.state = (this.state ^ part ^ (this.random() * 2 ** 32)) | 0;
    this.rate = this.pick([0.05, 0.15, 0.3]);
    this.scale = this.pick([20, 100, 400, 400]);
  }

  /** From 0 up to 1, by Mulberry32. */
  private random(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }

  /** Extra cycles for a message or an instruction. Mostly none. */
  delay(): number {
    const rate = this.draws++ < EAGER_DRAWS ? this.rate : this.rate * LATER_SHARE;
    return this.random() < rate ? this.below(this.scale) : 0;
  }
}
