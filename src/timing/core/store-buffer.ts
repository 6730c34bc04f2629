import type { Word } from "../code/word.js";
import type { Copy, PrivateCaches } from "../memory/private-caches.js";

/** Committed stores to one line, which take one entry of the store queue. */
interface Pending {
  readonly line: number;
  /** Oldest first. */
  readonly addresses: number[];
  readonly values: Word[];
  isSent: boolean;
}

/** The committed part of the store queue. */
export class StoreBuffer {
  /** Oldest first. Where stores merge, no two have the same line. */
  private readonly pending: Pending[] = [];

  constructor(
    private readonly caches: PrivateCaches,
    private readonly lineBytes: number,
    private readonly inOrder: boolean,
  ) {}

  get size(): number {
    return this.pending.length;
  }

  add(line: number, address: number, value: Word): void {
    const merged = this.inOrder ? undefined : this.pending.find((other) => other.line === line);
    if (!merged)
      return void this.pending.push({ line, addresses: [address], values: [value], isSent: false });
    const found = merged.addresses.indexOf(address);
    merged.values[found < 0 ? merged.addresses.push(address) - 1 : found] = value;
  }

  /** The value of the youngest store to an address. */
  find(line: number, address: number): Word | undefined {
    for (let index = this.pending.length - 1; index >= 0; index--) {
      const pending = this.pending[index]!;
      const found = pending.line === line ? pending.addresses.indexOf(address) : -1;
      if (found >= 0) return pending.values[found];
    }
    return undefined;
  }

  /** Whether some store would change what memory holds. */
  holdsOtherThan(read: (address: number) => Word): boolean {
    return this.pending.some(({ addresses, values }) =>
      addresses.some((address, index) => read(address) !== values[index]),
    );
  }

  /** Sends a store to the cache, and tells if there was one to send. */
  drain(): boolean {
    for (const pending of this.pending) {
      if (!pending.isSent) return this.send(pending);
      if (this.inOrder) break;
    }
    return false;
  }

  private send(next: Pending): boolean {
    const { caches } = this;

    if (!caches.port.isFree) return true;
    const copy = caches.hit(next.line, true);
    if (copy) this.write(next, copy);
    else next.isSent = caches.miss(next.line, true, (arrived) => this.write(next, arrived));
    // With no room for the request, it is tried again when a line arrives.
    if (!copy && !next.isSent) return false;
    caches.port.enter();
    return true;
  }

  private write(pending: Pending, copy: Copy): void {
    const { addresses, values, line } = pending;
    for (let index = 0; index < addresses.length; index++)
      this.caches.write(copy, addresses[index]! - line * this.lineBytes, values[index]!);
    if (this.pending[0] === pending) this.pending.shift();
    else this.pending.splice(this.pending.indexOf(pending), 1);
  }
}
