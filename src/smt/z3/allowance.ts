import type { Module } from "./module.js";

/** A conflict takes about as long as this many steps, and Z3 does not count it. */
const STEPS_PER_CONFLICT = 400;
/** Z3 can stop a check only at a number of steps. This share of what remains is left for the conflicts on the way. */
const SHARE_FOR_CONFLICTS = 3 / 4;
/** Reading Z3's counts takes longer than a small check, so it is done only for one in this many, and for the first. */
const CHECKS_PER_READING = 4;

export class Spent extends Error {}

/** A limit on a solver's work, in Z3's own steps, which are the same on every machine. */
export class Allowance {
  private checks = 0;
  private end: number | undefined;

  constructor(
    private readonly module: Module,
    private readonly context: number,
    private readonly solver: number,
    private readonly steps: number,
    private readonly stepsAroundCheck: number,
  ) {}

  /** The result of `work`, or nothing if the allowance does not last. */
  spendOn<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Spent) return undefined;
      throw error;
    } finally {
      this.limitEachCheck(0);
    }
  }

  beforeCheck(): void {
    if (this.checks++ % CHECKS_PER_READING !== 0) return;
    const spent = this.spent() + this.checks * this.stepsAroundCheck;
    this.end ??= spent + this.steps;
    if (spent >= this.end) throw new Spent();
    this.limitEachCheck(Math.ceil((this.end - spent) * (1 - SHARE_FOR_CONFLICTS)));
  }

  private spent(): number {
    const { module, context } = this;
    const call = (name: string, ...values: number[]): number =>
      module.exports[`Z3_${name}`]!(context, ...values);
    const counts = call("solver_get_statistics", this.solver);
    call("stats_inc_ref", counts);
    let spent = 0;
    for (let index = call("stats_size", counts) - 1; index >= 0; index--) {
      const key = module.UTF8ToString(call("stats_get_key", counts, index));
      const weight = key === "rlimit count" ? 1 : /^(sat )?conflicts$/.test(key) ? STEPS_PER_CONFLICT : 0;
      if (weight === 0) continue;
      const isSmall = call("stats_is_uint", counts, index);
      spent +=
        weight *
        (isSmall
          ? call("stats_get_uint_value", counts, index) >>> 0
          : call("stats_get_double_value", counts, index));
    }
    call("stats_dec_ref", counts);
    return spent;
  }

  private limitEachCheck(steps: number): void {
    const values = [this.context, "rlimit", String(steps)];
    this.module.ccall("Z3_update_param_value", "void", ["number", "string", "string"], values);
  }
}
