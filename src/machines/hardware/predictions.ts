import { assignedIn, isAccess } from "../../program/instruction.js";
import { jumpsBack } from "../../program/loops/shape.js";
import type { Program, Thread } from "../../program/program.js";
import { initialThreadState, nextStep, type ThreadState } from "../../program/step.js";
import type { Value } from "../../program/value.js";
import { cached } from "../../text/cached.js";
import { unlessRefused } from "../../text/errors.js";
import { livenessOf, type Liveness } from "../common/liveness.js";
import { MACHINE_LIMITS, MemoryBudget } from "../common/limits.js";

const BYTES_PER_STATE = 600;

/**
 * For each thread and `pc`, every value that could be a right prediction, among others. It knows no ordering:
 * each thread runs alone, and a load returns whatever any thread has been seen to store at its address.
 */
export function predictableValues(program: Program, unroll: number): Value[][][] {
  const analysis = new ValueAnalysis(program, unroll);
  // Each round lets a value pass through one more store, and no run has more stores than this.
  const longestChain = program.threads.reduce((sum, thread) => sum + mostWrites(thread, unroll), 0);
  for (let round = 0; round <= longestChain && analysis.runRound(); round++);
  return analysis.read.map((thread) => thread.map((values) => [...values]));
}

function mostWrites({ code }: Thread, unroll: number): number {
  const loops = code.filter(jumpsBack).length;
  return code.filter((at) => isAccess(at) && at.kind !== "load").length * (1 + loops * unroll);
}

class ValueAnalysis {
  readonly read: readonly (readonly Set<Value>[])[];
  private readonly held = new Map<Value, Set<Value>>();
  private readonly liveness: readonly Liveness[];
  private readonly budget = new MemoryBudget(MACHINE_LIMITS.registerBytes, "values to predict");
  private written: [address: Value, value: Value][] = [];

  constructor(
    private readonly program: Program,
    private readonly unroll: number,
  ) {
    this.read = program.threads.map(({ code }) => code.map(() => new Set<Value>()));
    this.liveness = livenessOf({ ...program, observed: [], filter: undefined });
  }

  /** Returns whether some address gained a value. */
  runRound(): boolean {
    this.written = [];
    for (const index of this.program.threads.keys()) this.runThread(index);
    const fresh = this.written.filter(([address, value]) => !this.heldAt(address).has(value));
    for (const [address, value] of fresh) this.heldAt(address).add(value);
    return fresh.length > 0;
  }

  private heldAt(address: Value): Set<Value> {
    return cached(this.held, address, () => new Set([this.program.memory.get(address) ?? 0n]));
  }

  private runThread(index: number): void {
    const thread = this.program.threads[index]!;
    const assigned = assignedIn(thread.code);
    const seen = new Set<string>();
    const pending = [initialThreadState(thread)];
    for (let state = pending.pop(); state; state = pending.pop()) {
      const { pc, registers, backwardJumps, reserved } = state;
      const live = assigned.map((name) => (this.liveness[index]!(name, pc) ? registers.get(name) : ""));
      const key = [pc, reserved, ...live, ...backwardJumps].join(" ");
      if (seen.has(key)) continue;
      seen.add(key);
      for (const next of this.successors(index, state)) {
        this.budget.take(BYTES_PER_STATE);
        pending.push(next);
      }
    }
  }

  private successors(index: number, state: ThreadState): ThreadState[] {
    return unlessUndefined(() => {
      const step = nextStep(this.program.threads[index]!, state, this.unroll);
      if ("written" in step) this.written.push([step.address, step.written]);
      if ("next" in step) return step.kind === "mayFail" ? [step.next, step.failed] : [step.next];
      if (!("resume" in step)) return [];
      return [...this.heldAt(step.address)].flatMap((value) => {
        this.read[index]![state.pc]!.add(value);
        return unlessUndefined(() => {
          if (step.kind === "load") return [step.resume(value)];
          const { written, next } = step.resume(value);
          if (written !== undefined) this.written.push([step.address, written]);
          return [next];
        });
      });
    });
  }
}

/** No real run need reach these states, so an undefined result only ends the path. */
function unlessUndefined(successors: () => ThreadState[]): ThreadState[] {
  return unlessRefused(successors) ?? [];
}
