import type { Thread } from "../../program/program.js";
import type { Word } from "../common/cells.js";
import type { GraphContext, ThreadPoint } from "../common/thread-graph.js";
import { dataflowOf, type Dataflow, type Entry, type Operands, type Rob } from "./rob.js";

/** What keeps a load that issues out of order from reading a value that WMM forbids. */
export interface Safeguards {
  /** Whether the load must wait. `store` is the entry that it would read, or -1 if the ROB has none. */
  isStalled(core: Core, load: number, store: number): boolean;
  /** The entry from which the ROB is squashed when the load issues. */
  firstKilled(core: Core, load: number): number | undefined;
}

const BYTES = { perCore: 1200, perEntry: 200 } as const;

/** One processor. It keeps each of its states as one `Core`, so that equal states are the same object. */
export class Processor {
  private readonly cores = new Map<string, Core>();

  constructor(
    readonly index: number,
    readonly thread: Thread,
    readonly context: GraphContext,
    /** The values that the predictor can offer to the instruction at `pc`. */
    readonly predictions: (pc: number) => readonly Word[],
    readonly safeguards: Safeguards,
  ) {}

  coreOf(rob: Rob): Core {
    let key = `${rob.point.id} ${rob.committed}`;
    for (const { isTaken, isResolved, access, predicted, read, forwardedFrom } of rob.entries)
      key += `;${+isTaken}${+isResolved}${access[0]}${predicted?.id ?? ""},${read?.id ?? ""},${forwardedFrom ?? ""}`;
    let core = this.cores.get(key);
    if (!core) {
      this.context.budget.take(BYTES.perCore + rob.entries.length * BYTES.perEntry);
      this.cores.set(key, (core = new Core(this, this.cores.size, rob)));
    }
    return core;
  }
}

/** A change to a ROB that depends on nothing outside it. */
export type Change<Argument> = (core: Core, index: number, argument: Argument) => Rob;

/** One state of a processor. It works out each of its successors once. */
export class Core implements Rob, Dataflow {
  readonly point: ThreadPoint;
  readonly committed: number;
  readonly entries: readonly Entry[];
  readonly operands: readonly Operands[];
  readonly upcoming: Dataflow["upcoming"];
  private readonly successors: { change: unknown; index: number; argument: unknown; core: Core }[] = [];

  constructor(
    readonly processor: Processor,
    readonly id: number,
    rob: Rob,
  ) {
    this.point = rob.point;
    this.committed = rob.committed;
    this.entries = rob.entries;
    const { operands, upcoming } = dataflowOf(rob, processor.thread.code, processor.context);
    this.operands = operands;
    this.upcoming = upcoming;
  }

  /** Counts the committed instructions too, so only a squash lowers it. */
  get fetched(): number {
    return this.committed + this.entries.length;
  }

  /** Whether the processor has run out of instructions, or reached the loop bound. */
  get isFinished(): boolean {
    return this.point.kind === "done" || this.point.kind === "cut";
  }

  after<Argument>(change: Change<Argument>, index: number, argument: Argument): Core {
    for (const known of this.successors)
      if (known.change === change && known.index === index && known.argument === argument) return known.core;
    const core = this.processor.coreOf(change(this, index, argument));
    this.successors.push({ change, index, argument, core });
    return core;
  }

  /** This ROB with one entry changed, and those from `squashedFrom` on thrown away. */
  with(index: number, fields: Partial<Entry>, squashedFrom?: number): Rob {
    const entries = this.entries.slice(0, squashedFrom);
    entries[index] = { ...entries[index]!, ...fields };
    return { point: this.point, committed: this.committed, entries };
  }

  indicesWhere(holds: (entry: Entry, operands: Operands, index: number) => boolean): number[] {
    return [...this.entries.keys()].filter((at) => holds(this.entries[at]!, this.operands[at]!, at));
  }
}
