import type { Instruction } from "../../program/instruction.js";
import { FALSE, not, type Circuit, type Literal } from "../circuit/circuit.js";
import { fork, type Guard, type Path } from "./paths.js";

/**
 * Numbers the rounds of a thread's retry loops from the end: a run skips the copies that it does not need, and takes its
 * last round in the last copy. So the compare-and-swap that succeeds is always the same event, and its other copies are
 * only loads. Otherwise each proof would be made again for each copy that might be the one.
 */
export class Retries {
  private readonly ends: ReadonlyMap<number, number>;
  /** The loop that is being unfolded, or was last. */
  private loop?: { readonly head: number; readonly entry: Guard; readonly taken: Literal[] };
  /** The guards of the runs that would end a loop in a copy before the last. */
  private readonly ruledOut: Literal[] = [];

  constructor(
    private readonly circuit: Circuit,
    code: readonly Instruction[],
    private readonly unroll: number,
  ) {
    this.ends = unroll > 0 ? retryLoops(code) : new Map();
  }

  /** At the head of a copy before the last, splits off the runs that skip it. */
  skipRound(path: Path): Path | undefined {
    const { circuit } = this;
    const head = path.pc;
    if (!this.ends.has(head)) return undefined;
    if (this.loop?.head !== head) this.loop = { head, entry: path.guard, taken: [] };
    const { entry, taken } = this.loop;
    // No run has left since the entry.
    path.guard = entry;
    if (taken.length === this.unroll) return undefined;
    const takes = circuit.variable();
    circuit.require([not(taken.at(-1) ?? FALSE), takes]);
    const backwardJumps = new Map([[head, taken.push(takes)]]);
    return { ...fork(circuit, path, not(takes)), backwardJumps };
  }

  /** Whether the path may go on at `pc`, which is `Infinity` for a stop. If not, no run takes the path. */
  mayGoTo(path: Path, pc: number): boolean {
    if (!this.loop || !this.isInLoop(path.pc) || this.isInLoop(pc)) return true;
    if (path.backwardJumps.get(this.loop.head) === this.unroll) return true;
    this.ruleOut(path.guard.literal);
    return false;
  }

  /** The runs of a path that goes back from the last copy and does pass the bound. No run takes the rest of it. */
  ifNoneSkipped(path: Path): Path {
    if (this.isInLoop(path.pc))
      this.ruleOut(fork(this.circuit, path, not(this.loop!.taken[0]!)).guard.literal);
    return path;
  }

  rulesOut(literal: Literal): boolean {
    return this.ruledOut.some((guard) => this.circuit.implies([literal], guard));
  }

  private isInLoop(pc: number): boolean {
    const { loop } = this;
    return loop !== undefined && loop.head <= pc && pc <= this.ends.get(loop.head)!;
  }

  private ruleOut(guard: Literal): void {
    this.circuit.require([not(guard)]);
    this.ruledOut.push(guard);
  }
}

/**
 * The loops that retry a compare-and-swap, as the place of each one's last backward jump by its head. Only those that
 * stand alone, are entered at the head, and do go round.
 */
function retryLoops(code: readonly Instruction[]): Map<number, number> {
  const jumps = code.flatMap((at, from) => ("to" in at ? { from, to: at.to } : []));
  const backward = jumps.filter(({ from, to }) => to <= from);
  const stopsAll = (at: Instruction | undefined): boolean =>
    at?.kind === "stop" && at.condition.kind === "constant" && at.condition.value !== 0n;
  const ends = new Map(backward.map(({ from, to }) => [to, from]));
  return new Map(
    [...ends].filter(([head, end]) => {
      const body = code.slice(head, end);
      const isInside = (pc: number): boolean => head < pc && pc <= end;
      return (
        body.some((at) => at.kind === "rmw" && at.condition) &&
        !body.some(stopsAll) &&
        backward.every(({ from, to }) => to === head || from < head || to > end) &&
        jumps.every(({ from, to }) => !isInside(to) || from === head || isInside(from))
      );
    }),
  );
}
