import type { Code } from "../code/micro-op.js";
import type { Noise } from "../noise.js";

/** Counters go from -2 to 1, and say "taken" from 0. */
const trained = (counter: number, up: boolean): number =>
  up ? Math.min(1, counter + 1) : Math.max(-2, counter - 1);

/** A hybrid: for each branch a counter, and another that chooses between that and a table indexed by global history. */
export class BranchPredictor {
  /** The latest predictions, one bit each. */
  history = 0;
  private readonly local: number[];
  private readonly prefersGlobal: number[];
  /** Made when it is first needed, since most litmus tests have no branch. */
  private table: Int8Array | undefined = undefined;
  private readonly mask: number;

  constructor({ ops }: Code, historyBits: number, noise?: Noise) {
    this.mask = 2 ** historyBits - 1;
    // At first a branch is taken if it goes backward.
    this.local = ops.map(({ kind, to }, pc) => ((kind === "branch" && noise?.oneIn(2)) || to <= pc ? 0 : -1));
    this.prefersGlobal = ops.map(() => -1);
  }

  private get global(): Int8Array {
    return (this.table ??= new Int8Array(this.mask + 1));
  }

  predict(pc: number): boolean {
    const counter =
      this.prefersGlobal[pc]! >= 0 ? this.global[(pc ^ this.history) & this.mask] : this.local[pc];
    this.record(counter! >= 0);
    return counter! >= 0;
  }

  record(isTaken: boolean): void {
    this.history = ((this.history << 1) | Number(isTaken)) & this.mask;
  }

  /** Learns from a branch that commits, given the history before it. */
  train(pc: number, history: number, isTaken: boolean): void {
    const index = (pc ^ history) & this.mask;
    const local = this.local[pc]!;
    const global = this.global[index]!;
    if (local >= 0 !== global >= 0)
      this.prefersGlobal[pc] = trained(this.prefersGlobal[pc]!, global >= 0 === isTaken);
    this.local[pc] = trained(local, isTaken);
    this.global[index] = trained(global, isTaken);
  }
}
