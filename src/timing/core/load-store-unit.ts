import { NEVER, type Clock } from "../clock.js";
import { add } from "../code/arithmetic.js";
import { NONE, type Code } from "../code/micro-op.js";
import { isUndefined, UNDEFINED, type Word } from "../code/word.js";

import type { Config } from "../config.js";
import type { CoreKind, Loss } from "../cores.js";
import { NOWHERE, type Placement } from "../memory/placement.js";
import type { Copy, PrivateCaches } from "../memory/private-caches.js";
import type { Flush } from "../statistics.js";
import type { Entry } from "./entry.js";
import type { Rob } from "./rob.js";
import { StoreBuffer } from "./store-buffer.js";

/** What the parts of a core share. */
export interface Parts {
  readonly kind: CoreKind;
  readonly config: Config;
  readonly clock: Clock;
  readonly placement: Placement;
  readonly rob: Rob;
  readonly caches: PrivateCaches;
  /** Squashes a load and all after it, and fetches them again. */
  kill(load: Entry, why: Flush): void;
}

/** `blocked` has left the ready instructions until its blocker lets it go; `busy` tries again in the next cycle. */
export type Attempt = "issued" | "blocked" | "busy";

/** The load queue and the store queue: bypassing, stalls, and the kills that keep speculation inside the model. */
export class LoadStoreUnit {
  readonly buffer: StoreBuffer;
  // Each is oldest first.
  readonly loads: Entry[] = [];
  /** The stores and atomics that have not committed. */
  readonly stores: Entry[] = [];
  /** The fences that stall loads. */
  private readonly fences: Entry[] = [];
  /** The predictor of memory dependencies: by a load's `pc`, those of the stores that have killed it. */
  private readonly killers: (number[] | undefined)[];

  constructor(
    private readonly parts: Parts,
    { ops }: Code,
  ) {
    this.killers = ops.map(() => undefined);
    this.buffer = new StoreBuffer(parts.caches, parts.config.lineBytes, parts.kind.storesInOrder);
  }

  get hasRoomForLoad(): boolean {
    return this.loads.length < this.parts.config.core.loadQueue;
  }

  get hasRoomForStore(): boolean {
    return this.stores.length + this.buffer.size < this.parts.config.core.storeQueue;
  }

  private queueOf({ op }: Entry): Entry[] | undefined {
    if (op.kind === "load") return this.loads;
    if (op.kind === "store" || op.kind === "atomic") return this.stores;
    return op.fence?.stallsLoads ? this.fences : undefined;
  }

  enter(entry: Entry): void {
    this.queueOf(entry)?.push(entry);
  }

  /** Of the youngest instruction. */
  squash(entry: Entry): void {
    this.queueOf(entry)?.pop();
  }

  /** Only a store that commits early may not be the oldest in its queue. */
  commit(entry: Entry): void {
    const queue = this.queueOf(entry);
    if (queue?.[0] === entry) queue.shift();
    else queue?.splice(queue.indexOf(entry), 1);
    if (entry.op.kind === "store") this.buffer.add(entry.line, entry.address, entry.result);
    this.release(entry);
  }

  /** Tells if the access has an address. */
  private locate(entry: Entry): boolean {
    entry.address = this.parts.placement.physical(add(entry.a.value, entry.b.value), entry.op.width);
    entry.line = Math.floor(entry.address / this.parts.config.lineBytes);
    entry.isFaulty = entry.address === NOWHERE;
    return !entry.isFaulty;
  }

  issueLoad(load: Entry): Attempt {
    const { caches, kind, clock } = this.parts;
    if (!caches.port.isFree) return "busy";
    load.source = NONE;
    if (!this.locate(load)) return this.bind(load, UNDEFINED, 0);
    const store = this.olderStore(load);
    const fence = this.olderFence(load);
    if (fence && !(store && store.position > fence.position)) return this.block(load, fence);
    if (store && !(store.hasResult && store.op.kind === "store")) return this.block(load, store);

    const { tag } = this.parts.config.l1;
    const bypassed = store ? store.result : this.buffer.find(load.line, load.address);
    const copy = bypassed === undefined ? caches.hit(load.line, false) : undefined;
    if (store) load.source = store.position;
    if (bypassed !== undefined)
      this.bind(load, bypassed, tag + Math.max(0, store ? store.c.readyAt - clock.now : 0));
    else if (copy) this.bind(load, this.cellFor(load, copy), tag);
    else if (!this.miss(load)) return "busy";
    caches.port.enter();
    if (kind.loadsKillLoads) this.killOvertaking(load);
    return "issued";
  }

  private miss(load: Entry): boolean {
    const { serial } = load;
    return this.parts.caches.miss(load.line, false, (copy) => {
      if (load.serial === serial) this.bind(load, this.cellFor(load, copy), 0);
    });
  }

  cellFor({ address, line }: Entry, copy: Copy): Word {
    return copy.cells[address - line * this.parts.config.lineBytes]!;
  }

  /** Gives a load its value, which takes the L1's data stage after `delay`. */
  private bind(load: Entry, word: Word, delay: number): Attempt {
    const { rob, clock, config } = this.parts;
    const result = load.op.compute(word, 0, 0);
    load.isFaulty ||= isUndefined(result);
    rob.complete(load, result, clock.now + delay + config.l1.data);
    return "issued";
  }

  /** The youngest older store or atomic that has the load's address, or is predicted to. */
  private olderStore(load: Entry): Entry | undefined {
    const killers = this.killers[load.pc];
    for (let index = this.stores.length - 1; index >= 0; index--) {
      const store = this.stores[index]!;
      if (store.position > load.position) continue;
      if (store.hasIssued ? store.address === load.address : killers?.includes(store.pc)) return store;
    }
    return undefined;
  }

  private olderFence(load: Entry): Entry | undefined {
    for (let index = this.fences.length - 1; index >= 0; index--)
      if (this.fences[index]!.position < load.position) return this.fences[index];
    return undefined;
  }

  private block(load: Entry, blocker: Entry): Attempt {
    load.blocker = blocker;
    if (blocker.blocksSince === NEVER) blocker.blocksSince = this.parts.clock.now;
    return "blocked";
  }

  /** Lets the loads that an instruction has blocked try again. */
  private release(blocker: Entry): void {
    if (blocker.blocksSince === NEVER) return;
    for (const load of this.loads) {
      if (load.blocker !== blocker) continue;
      load.blocker = undefined;
      this.parts.rob.makeReady(load);
    }
  }

  /** Of a store, or of an atomic, which does the rest at the commit slot. */
  issueStore(store: Entry): void {
    const { kind } = this.parts;
    if (this.locate(store)) {
      const killed = this.killOvertaking(store);
      if (killed) this.killers[killed.pc] = [...new Set(this.killers[killed.pc]).add(store.pc)];
      if (kind.prefetchesStores) this.prefetch(store);
    }
    if (store.op.kind === "store" ? !store.c.producer : store.isFaulty) this.completeStore(store);
    else this.release(store);
  }

  /** Once a store has both its address and its value. */
  completeStore(store: Entry): void {
    const { rob, clock } = this.parts;
    const value = store.op.compute(store.c.value, 0, 0);
    store.isFaulty ||= isUndefined(value);
    rob.complete(store, value, Math.max(clock.now, store.c.readyAt) + 1);
    this.release(store);
  }

  private prefetch({ op, line }: Entry): void {
    const { caches } = this.parts;
    // A load-reserved or a store-conditional could take another core's reservation for nothing, again and again.
    if (op.kind === "atomic" && op.instruction.kind !== "rmw") return;
    if (!caches.hit(line, true) && caches.miss(line, true, ignore)) caches.port.enter();
  }

  /** Kills the younger loads of an access's address that have issued, unless they read a store younger than it. */
  private killOvertaking({ position, address }: Entry): Entry | undefined {
    let oldest: Entry | undefined;
    for (let index = this.loads.length - 1; index >= 0 && this.loads[index]!.position > position; index--) {
      const load = this.loads[index]!;
      if (load.hasIssued && load.address === address && load.source < position) oldest = load;
    }
    if (oldest) this.parts.kill(oldest, "flushLS");
    return oldest;
  }

  /** A load at the commit slot with nothing to wait for is no longer speculative, so every thread gets on. */
  lost(line: number, loss: Loss): void {
    const { kind, rob } = this.parts;
    if (!kind.killsOn.includes(loss)) return;
    const safe = kind.loadsWaitForStores && this.buffer.size > 0 ? NONE : rob.head;
    const stale = this.loads.find((load) => load.hasResult && load.line === line && load.position !== safe);
    if (stale) this.parts.kill(stale, loss === "invalidation" ? "flushInv" : "flushRep");
  }
}

function ignore(): void {}
