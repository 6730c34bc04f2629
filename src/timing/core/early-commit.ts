import { NEVER } from "../clock.js";
import type { Entry } from "./entry.js";
import type { LoadStoreUnit, Parts } from "./load-store-unit.js";

/** Alpha's load-store reordering: while commit is stalled, a store that nothing can squash any more commits early. */
export class EarlyCommit {
  /** No instruction before this position can squash what follows it. */
  private settled = 0;

  constructor(
    private readonly parts: Parts,
    private readonly unit: LoadStoreUnit,
  ) {}

  squashed(position: number): void {
    this.settled = Math.min(this.settled, position);
  }

  /** Commits up to `most` stores, and tells if it found any. */
  commit(most: number): boolean {
    const { rob, clock } = this.parts;
    const { stores } = this.unit;
    this.settled = Math.max(this.settled, rob.head);
    while (this.settled < rob.tail && this.isSettled(rob.at(this.settled))) this.settled++;
    let committed = 0;
    for (let index = 0; index < stores.length && committed < most;) {
      const store = stores[index]!;
      if (store.position >= this.settled) break;
      if (!store.hasResult || store.doneAt > clock.now || store.isFaulty || this.mustFollowOthers(store))
        index++;
      else {
        this.unit.commit(store);
        store.sentAt = clock.now;
        committed++;
      }
    }
    return committed > 0;
  }

  /** A branch once it is resolved, and an access once it has its address, since that is when it kills loads. */
  private isSettled(entry: Entry): boolean {
    const { kind } = entry.op;
    if (kind === "compute" || kind === "jump") return true;
    if (kind === "fence" || kind === "atomic" || !entry.hasIssued || entry.isFaulty) return false;
    if (kind === "store") return true;
    // What depends on a load also depends on what the older stores to its address do, even those that it did not read.
    if (kind === "load") return !this.unit.stores.some((store) => !store.hasResult && precedes(store, entry));
    return entry.doneAt <= this.parts.clock.now;
  }

  /** Whether an older access to its address has yet to commit or to read. */
  private mustFollowOthers(store: Entry): boolean {
    const { loads, stores } = this.unit;
    return (
      stores.some((other) => precedes(other, store)) ||
      loads.some((load) => !load.hasResult && precedes(load, store))
    );
  }

  /** The next cycle in which a branch or a store that it waits for is done. */
  get nextChange(): number {
    const { rob, clock } = this.parts;
    const first = this.settled >= rob.head && this.settled < rob.tail ? [rob.at(this.settled)] : [];
    let next = NEVER;
    for (const { hasResult, doneAt } of [...first, ...this.unit.stores])
      if (hasResult && doneAt > clock.now) next = Math.min(next, doneAt);
    return next;
  }
}

function precedes(first: Entry, second: Entry): boolean {
  return first.position < second.position && first.address === second.address;
}
