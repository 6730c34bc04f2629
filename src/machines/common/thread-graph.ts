import { evaluate } from "../../program/expression.js";
import { assignedIn, isAccess, OLD_VALUE, type Instruction } from "../../program/instruction.js";
import type { Thread } from "../../program/program.js";
import { initialThreadState, nextStep, type ThreadStep, type ThreadState } from "../../program/step.js";
import { extend } from "../../program/value.js";
import type { Footprints } from "./footprints.js";
import type { Liveness } from "./liveness.js";
import type { MemoryBudget } from "./limits.js";
import { FAILS } from "./may-fail.js";
import type { Cell, Cells, Word } from "./cells.js";

/** What the threads of one program share. */
export interface GraphContext {
  readonly unroll: number;
  readonly cells: Cells;
  readonly footprints: Footprints;
  readonly budget: MemoryBudget;
}

/** Holds the `pc` of a thread's latest access to a bad address, so that the end of the run still shows it. */
export const STRAYED_AT = "$strayed";

const BYTES = { perPoint: 1000, perMapEntry: 64 } as const;

/** The register states of one thread. Each instruction is computed once for each state that reaches it. */
export class ThreadGraph {
  readonly start: ThreadPoint;
  private readonly points = new Map<string, ThreadPoint>();
  private readonly assigned: readonly string[];

  /** States that differ only in dead registers become one point. */
  constructor(
    readonly thread: Thread,
    readonly context: GraphContext,
    private readonly isLive: Liveness = () => true,
  ) {
    this.assigned = assignedIn(thread.code);
    this.start = this.pointOf(initialThreadState(thread));
  }

  pointOf(state: ThreadState): ThreadPoint {
    const { pc, registers, backwardJumps, reserved } = state;
    let key = `${pc} ${reserved ?? ""} ${registers.get(STRAYED_AT) ?? ""}`;
    for (const name of this.assigned) if (this.isLive(name, pc)) key += ` ${registers.get(name) ?? ""}`;
    for (const [target, taken] of backwardJumps) key += `;${target}:${taken}`;
    let point = this.points.get(key);
    if (!point) {
      this.context.budget.take(
        BYTES.perPoint + key.length + (registers.size + backwardJumps.size) * BYTES.perMapEntry,
      );
      this.points.set(key, (point = new ThreadPoint(this, this.points.size, state)));
    }
    return point;
  }
}

/** The result of an instruction that reads. */
interface Resumption {
  readonly next: ThreadPoint;
  readonly written: Word | undefined;
}

/** A register state `s`, together with its next instruction. */
export class ThreadPoint {
  readonly kind: Exclude<ThreadStep["kind"], "fence"> | "Commit" | "Reconcile";
  readonly pc: number;
  /** The address of an access. */
  readonly cell: Cell | undefined;
  /** The value of a store or a store-conditional. */
  readonly written: Word | undefined;
  /** True of a load, and of a compare-and-swap, which is a load when it fails. */
  readonly mayLoad: boolean;
  readonly reserves: boolean;
  private readonly instruction: Instruction | undefined;
  private readonly step: ThreadStep;
  private readonly strays: boolean = false;
  private readonly successors: (ThreadPoint | undefined)[] = [undefined, undefined];
  private readonly resumptions: (Resumption | undefined)[] = [];

  constructor(
    private readonly graph: ThreadGraph,
    readonly id: number,
    readonly state: ThreadState,
  ) {
    const { unroll, cells, footprints } = graph.context;
    const instruction = (this.instruction = graph.thread.code[state.pc]);
    const step = (this.step = nextStep(graph.thread, state, unroll));
    // `mapFences` has replaced every other fence by these two.
    this.kind = step.kind !== "fence" ? step.kind : step.fence === "Commit" ? "Commit" : "Reconcile";
    this.pc = state.pc;
    this.cell = "address" in step ? cells.at(step.address) : undefined;
    this.written = "written" in step ? cells.word(step.written) : undefined;
    this.mayLoad =
      step.kind === "load" || (instruction?.kind === "rmw" && instruction.condition !== undefined);
    this.reserves = step.kind === "load" && step.reserves;
    if (!this.cell || !instruction || !isAccess(instruction)) return;
    const footprint = { instruction, address: this.cell.address };
    footprints.add(footprint);
    this.strays = footprints.isBad(footprint);
  }

  /** The point after an instruction that reads nothing. */
  after(choice: number = 0): ThreadPoint {
    const known = this.successors[choice];
    if (known) return known;
    const { step } = this;
    if (!("next" in step)) throw new Error(`a "${step.kind}" step has no fixed successor`);
    const state = step.kind === "mayFail" && choice === FAILS ? step.failed : step.next;
    return (this.successors[choice] = this.pointAt(state));
  }

  afterReading(word: Word): Resumption {
    return (this.resumptions[word.id] ??= this.resume(word));
  }

  /** Whether the instruction is a load if it reads `word`. */
  loads(word: Word): boolean {
    const { instruction, state } = this;
    if (instruction?.kind !== "rmw" || !instruction.condition) return this.mayLoad;
    // Only the condition is computed: the new value may be undefined for a word that is never replaced.
    const old = extend(word.value, instruction.width ?? 8, !instruction.unsigned);
    const valueOf = (name: string): bigint => (name === OLD_VALUE ? old : state.registers.get(name)) ?? 0n;
    return old === undefined || !evaluate(instruction.condition, valueOf);
  }

  private pointAt(next: ThreadState): ThreadPoint {
    if (!this.strays) return this.graph.pointOf(next);
    return this.graph.pointOf({
      ...next,
      registers: new Map(next.registers).set(STRAYED_AT, BigInt(this.pc)),
    });
  }

  private resume({ value }: Word): Resumption {
    const { step, graph } = this;
    if (step.kind === "load") return { next: this.pointAt(step.resume(value)), written: undefined };
    if (step.kind !== "rmw") throw new Error(`a "${step.kind}" step reads nothing`);
    const { next, written } = step.resume(value);
    return {
      next: this.pointAt(next),
      written: written === undefined ? undefined : graph.context.cells.word(written),
    };
  }
}
