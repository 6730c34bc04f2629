import { NONE } from "../code/micro-op.js";
import { NEVER } from "../clock.js";
import {
  noCounts,
  STALLS,
  type Counts,
  type FenceCounts,
  type Flush,
  type SlotState,
  type Stall,
} from "../statistics.js";
import type { Atomics } from "./atomics.js";
import { EarlyCommit } from "./early-commit.js";
import type { Entry } from "./entry.js";
import type { LoadStoreUnit, Parts } from "./load-store-unit.js";

/** The commit slot: what may commit, and what each cycle counts as. */
export class CommitSlot {
  mispredictions = 0;
  kills = 0;
  private stores = 0;
  private earlyStores = 0;
  private earlyCycles = 0;
  private activeCycles = 0;
  private readonly stalls = STALLS.map(() => 0);
  /** By `pc`. */
  readonly fences = new Map<number, FenceCounts>();
  /** What the cycles since `countedTo` count as. */
  private state: SlotState = "empty";
  private countedTo = 0;
  /** The latest kill, which is to blame if the ROB is empty at its position. */
  private flush: { readonly position: number; readonly why: Flush } | undefined = undefined;
  /** Since when the fence at the slot has waited for stores, and when the latest fence committed. */
  private waitsSince = NEVER;
  private latestFence = 0;
  private readonly early: EarlyCommit | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly unit: LoadStoreUnit,
    private readonly atomics: Atomics,
    /** Does what is left to do for an instruction that commits, and tells if the thread goes on. */
    private readonly retire: (entry: Entry) => boolean,
  ) {
    this.early = parts.kind.commitsEarly ? new EarlyCommit(parts, unit) : undefined;
  }

  /** Of the cycles before this one. */
  counts(): Counts {
    const { rob, clock } = this.parts;
    this.countUpTo(clock.now);
    const { mispredictions, kills, stores, earlyStores, earlyCycles } = this;
    const counts = { ...noCounts(), mispredictions, kills, stores, earlyStores, earlyCycles };
    STALLS.forEach((stall, index) => (counts[stall] = this.stalls[index]!));
    return { ...counts, active: this.activeCycles, instructions: rob.head };
  }

  private countUpTo(cycle: number): void {
    if (this.state === "active") this.activeCycles += cycle - this.countedTo;
    else this.stalls[STALLS.indexOf(this.state)]! += cycle - this.countedTo;
    this.countedTo = cycle;
  }

  private enter(state: SlotState, cycle: number): void {
    if (state === this.state) return;
    this.countUpTo(cycle);
    this.state = state;
  }

  /** After the cycle in which the thread has ended. */
  close(): void {
    this.enter("empty", this.parts.clock.now + 1);
  }

  squashed(position: number, why?: Flush): void {
    this.flush = why && { position, why };
    this.early?.squashed(position);
  }

  /** Tells if the next cycle has to look again. */
  commit(): boolean {
    const { rob, clock, config } = this.parts;
    let committed = 0;
    let stall: Stall | undefined;
    while (committed < config.core.rob.commitWidth && !(stall = this.whyStalled())) {
      const entry = rob.at(rob.head);
      committed++;
      this.count(entry);
      if (entry.op.kind !== "store" || entry.sentAt === NONE) this.unit.commit(entry);
      rob.shift();
      if (!this.retire(entry)) break;
    }
    this.enter(committed > 0 ? "active" : stall!, clock.now);
    const hasCommittedEarly =
      stall !== undefined && this.early?.commit(config.core.rob.commitWidth - committed);
    if (committed > 0 || hasCommittedEarly) return true;
    if (rob.isEmpty) return false;
    const head = rob.at(rob.head);
    if (stall === "pendSt" && head.op.fence) this.waitsSince = Math.min(this.waitsSince, clock.now);
    return stall === "exe" && head.op.kind === "atomic" && head.hasIssued && head.sentAt === NONE;
  }

  private whyStalled(): Stall | undefined {
    const { rob, clock, kind } = this.parts;
    if (rob.isEmpty) return this.flush?.position === rob.head ? this.flush.why : "empty";
    const entry = rob.at(rob.head);
    const { op } = entry;
    if (op.kind === "atomic" && entry.hasIssued && !entry.hasResult && entry.sentAt === NONE) {
      if (this.atomics.waitsForStores(entry)) return "pendSt";
      this.atomics.send(entry);
    }
    if (!entry.hasResult || entry.doneAt > clock.now) return "exe";
    const waits = op.kind === "load" ? kind.loadsWaitForStores : op.fence?.waitsForStores;
    return waits && this.unit.buffer.size > 0 ? "pendSt" : undefined;
  }

  private count({ op, pc, sentAt, blocksSince }: Entry): void {
    const { now } = this.parts.clock;
    if (op.kind === "store") {
      this.stores++;
      if (sentAt === NONE) return;
      this.earlyStores++;
      this.earlyCycles += now - sentAt;
    } else if (op.fence) {
      const fence = this.fences.get(pc) ?? this.fences.set(pc, { executed: 0, stalled: 0 }).get(pc)!;
      const since = Math.min(this.waitsSince, blocksSince, now);
      fence.executed++;
      // A cycle in which several fences stall counts for the oldest.
      fence.stalled += now - Math.max(since, this.latestFence);
      this.waitsSince = NEVER;
      this.latestFence = now;
    }
  }

  /** The next cycle in which the passing of time alone changes something here. */
  get nextChange(): number {
    const { rob, clock } = this.parts;
    const head = rob.isEmpty ? undefined : rob.at(rob.head);
    return Math.min(
      head?.hasResult && head.doneAt > clock.now ? head.doneAt : NEVER,
      this.early?.nextChange ?? NEVER,
    );
  }
}
