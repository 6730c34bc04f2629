import type { AccessInstruction } from "../../program/instruction.js";
import { NEVER, type Clock } from "../clock.js";
import { add } from "../code/arithmetic.js";
import { NONE, UNITS, type Code, type MicroOp } from "../code/micro-op.js";
import { isUndefined, type Word } from "../code/word.js";
import type { Config } from "../config.js";
import type { CoreKind, Loss } from "../cores.js";
import type { Placement } from "../memory/placement.js";
import { PrivateCaches, type CacheWatcher } from "../memory/private-caches.js";
import type { SharedCache } from "../memory/shared-cache.js";
import type { Noise } from "../noise.js";
import type { Flush } from "../statistics.js";
import { Atomics, FAILED } from "./atomics.js";
import { CommitSlot } from "./commit.js";
import type { Entry } from "./entry.js";
import { LoadStoreUnit, type Attempt, type Parts } from "./load-store-unit.js";
import { BranchPredictor } from "./predictor.js";
import { Rob } from "./rob.js";
import { Station } from "./station.js";

/** What the cores of a run share. */
export interface Surroundings extends Pick<Parts, "kind" | "config" | "clock" | "placement"> {
  readonly shared: SharedCache;
  readonly noise: Noise | undefined;
  /** Told of each access with a width that commits. */
  accessed(instruction: AccessInstruction, address: Word): void;
}

/** An out-of-order core that runs one thread: its front end, its issue stage, and its recovery from wrong guesses. */
export class Core implements Parts, CacheWatcher {
  readonly kind: CoreKind;
  readonly config: Config;
  readonly clock: Clock;
  readonly placement: Placement;
  readonly rob: Rob;
  readonly caches: PrivateCaches;
  readonly unit: LoadStoreUnit;
  readonly atomics: Atomics;
  readonly slot: CommitSlot;
  /** Nothing can change before this cycle, unless the caches say so. */
  wakeAt = 0;
  /** Its instructions have all committed, and its stores have reached the cache. */
  hasEnded = false;
  /** The instruction that has ended the run. */
  fault: Entry | undefined = undefined;
  private readonly predictor: BranchPredictor;
  private fetchPc = 0;
  /** When the next instruction comes out of the front end. */
  private fetchAt: number;
  /** By unit. */
  private readonly stations: readonly Station[];

  constructor(
    readonly code: Code,
    private readonly surroundings: Surroundings,
  ) {
    const { kind, config, clock, placement, shared, noise } = surroundings;
    [this.kind, this.config, this.clock, this.placement] = [kind, config, clock, placement];
    this.stations = UNITS.map((name) => new Station(config.core.units[name], config.core.stationEntries));
    this.rob = new Rob(code, config.core.rob.entries, this.stations, (store) =>
      this.unit.completeStore(store),
    );
    this.caches = new PrivateCaches(config, clock, shared, this, noise);
    this.unit = new LoadStoreUnit(this, code);
    this.atomics = new Atomics(this, this.unit, code, shared);
    this.slot = new CommitSlot(this, this.unit, this.atomics, (entry) => this.retire(entry));
    this.predictor = new BranchPredictor(code, config.core.historyBits, noise);
    this.fetchAt = config.core.frontEnd.latency + (noise?.below(noise.scale) ?? 0);
  }

  /** Of the next instruction to commit. */
  get pc(): number {
    return this.rob.isEmpty ? this.fetchPc : this.rob.at(this.rob.head).pc;
  }

  /** One cycle, from the last stage to the first, so that an instruction passes only one. */
  tick(): void {
    const hasDrained = this.unit.buffer.drain();
    const hasCommitted = this.slot.commit();
    const hasIssued = this.issue();
    const hasDispatched = this.dispatch();
    const { now } = this.clock;
    if (this.rob.isEmpty && this.fetchPc === this.code.ops.length && this.unit.buffer.size === 0) {
      [this.hasEnded, this.wakeAt] = [true, NEVER];
      this.slot.close();
    } else
      this.wakeAt = hasDrained || hasCommitted || hasIssued || hasDispatched ? now + 1 : this.nextChange(now);
  }

  /** The next cycle in which the passing of time alone lets something happen. */
  private nextChange(now: number): number {
    let next = Math.min(this.slot.nextChange, this.fetchAt > now ? this.fetchAt : NEVER);
    for (const station of this.stations) next = Math.min(next, station.firstReadyAt);
    return next;
  }

  /** A taken branch ends the cycle's group. Tells if any instruction entered the ROB. */
  private dispatch(): boolean {
    const { rob, predictor } = this;
    const { ops } = this.code;
    const { now } = this.clock;
    const { noise } = this.surroundings;
    const first = rob.tail;
    while (this.fetchAt <= now && rob.tail - first < this.config.core.frontEnd.width) {
      if (this.fetchPc === ops.length || !this.hasRoomFor(ops[this.fetchPc]!)) break;
      const entry = rob.push(this.fetchPc++, now);
      const { op } = entry;
      this.unit.enter(entry);

      entry.history = predictor.history;
      entry.isPredictedTaken = op.kind === "jump" || (op.kind === "branch" && predictor.predict(entry.pc));
      if (noise && op.kind !== "compute") this.fetchAt = now + noise.delay();
      if (!entry.isPredictedTaken) continue;
      this.fetchPc = op.to;
      break;
    }
    return rob.tail > first;
  }

  private hasRoomFor({ kind, unit }: MicroOp): boolean {
    if (this.rob.isFull || (unit !== NONE && this.stations[unit]!.free === 0)) return false;
    if (kind === "load") return this.unit.hasRoomForLoad;
    return (kind !== "store" && kind !== "atomic") || this.unit.hasRoomForStore;
  }

  /** Issues the oldest instructions that can go, and tells if it tried any. */
  private issue(): boolean {
    const { stations } = this;
    const { now } = this.clock;
    let hasTried = false;
    for (let left = this.config.core.rob.issueWidth; left > 0; hasTried = true) {
      let oldest: Entry | undefined;
      for (let unit = 0; unit < stations.length; unit++) {
        const entry = stations[unit]!.candidate(now);
        if (entry && (!oldest || entry.position < oldest.position)) oldest = entry;
      }
      if (!oldest) break;
      const station = stations[oldest.op.unit]!;
      const attempt = this.execute(oldest, station);
      if (attempt === "busy") station.close(now);
      else station.remove(oldest);
      if (attempt !== "issued") continue;
      oldest.hasIssued = true;
      station.issued(now);
      left--;
    }
    return hasTried;
  }

  private execute(entry: Entry, { latency }: Station): Attempt {
    const { op } = entry;
    if (op.kind === "load") return this.unit.issueLoad(entry);
    if (op.kind === "store" || op.kind === "atomic") this.unit.issueStore(entry);
    else {
      const result = op.compute(entry.a.value, entry.b.value, entry.c.value);
      entry.isFaulty = op.kind === "check" ? result !== 0 : !op.isPartial && isUndefined(result);
      this.rob.complete(entry, result, this.clock.now + latency);
      if (op.kind === "branch" && (result !== 0) !== entry.isPredictedTaken) this.redirect(entry);
    }
    return "issued";
  }

  private redirect(branch: Entry): void {
    const isTaken = !branch.isPredictedTaken;
    this.squash(branch.position + 1, isTaken ? branch.op.to : branch.pc + 1, branch.doneAt);
    this.predictor.history = branch.history;
    this.predictor.record(isTaken);
  }

  kill({ position, pc, history }: Entry, why: Flush): void {
    this.squash(position, pc, this.clock.now + 1, why);
    this.predictor.history = history;
    this.slot.kills++;
    this.wakeAt = this.clock.now;
  }

  /** Drops the instructions from a position on. The front end starts again at `pc`, in the cycle `from`. */
  private squash(position: number, pc: number, from: number, why?: Flush): void {
    while (this.rob.tail > position) this.unit.squash(this.rob.pop());
    this.slot.squashed(position, why);
    this.fetchPc = pc;
    this.fetchAt = from + this.config.core.frontEnd.latency;
  }

  private retire(entry: Entry): boolean {
    const { op, pc, result } = entry;
    if (entry.isFaulty) this.fault = entry;
    else if (op.kind === "branch") {
      this.predictor.train(pc, entry.history, result !== 0);
      if ((result !== 0) !== entry.isPredictedTaken) this.slot.mispredictions++;
    } else if (op.kind === "load" || op.kind === "store" || op.kind === "atomic") {
      if (op.width)
        this.surroundings.accessed(op.instruction as AccessInstruction, add(entry.a.value, entry.b.value));
      if (op.to !== NONE && op.to !== pc + 1 && result === FAILED)
        this.squash(entry.position + 1, op.to, this.clock.now + 1);
    }
    return !entry.isFaulty;
  }

  lost(line: number, loss: Loss): void {
    this.unit.lost(line, loss);
  }

  filled(): void {
    if (!this.hasEnded) this.wakeAt = this.clock.now;
  }
}
