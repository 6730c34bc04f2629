import { ownerOf, storeTag, type Cell, type Store, type Word } from "../common/cells.js";
import type { ThreadPoint } from "../common/thread-graph.js";

/** Oldest first. Never changed in place, so copies of a state can share it. */
export type StoreList = readonly Store[];

/** An extension: what a load-reserved read. It ends when another processor's store follows that in coherence order. */
interface Reservation {
  readonly source: Store;
  /** The source is still in `sb`. Stores that reach memory now come before it, so they do not end the reservation. */
  readonly isBuffered: boolean;
}

export interface Processor {
  readonly index: number;
  /** The register state, which knows the next instruction. */
  s: ThreadPoint;
  sb: StoreList;
  ib: StoreList;
  reservation: Reservation | undefined;
  storesExecuted: number;
}

export interface I2eState {
  readonly processors: readonly Processor[];
  /** By `Cell.index`, for the cells that have been written. */
  readonly m: (Store | undefined)[];
  /** The processor whose load must come next, because a store was just copied for it. */
  boundLoad: number | undefined;
}

export function copyState({ processors, m, boundLoad }: I2eState): I2eState {
  return { processors: processors.map(copyProcessor), m: m.slice(), boundLoad };
}

function copyProcessor({ index, s, sb, ib, reservation, storesExecuted }: Processor): Processor {
  return { index, s, sb, ib, reservation, storesExecuted };
}

/** Whether the processor has run out of instructions, or reached the loop bound. */
export function isFinished({ s }: Processor): boolean {
  return s.kind === "done" || s.kind === "cut";
}

export function youngestFor(buffer: StoreList, a: Cell): Store | undefined {
  for (let at = buffer.length - 1; at >= 0; at--) if (buffer[at]!.cell === a) return buffer[at];
  return undefined;
}

export function oldestFor(buffer: StoreList, a: Cell): Store | undefined {
  for (const store of buffer) if (store.cell === a) return store;
  return undefined;
}

export function contains(buffer: StoreList, a: Cell): boolean {
  return youngestFor(buffer, a) !== undefined;
}

export function valuesFor(buffer: StoreList, a: Cell): StoreList {
  return buffer.filter(({ cell }) => cell === a);
}

/** Keeps the values for other addresses. */
export function withoutOlderThan(buffer: StoreList, store: Store): StoreList {
  const at = buffer.indexOf(store);
  return buffer.filter(({ cell }, index) => cell !== store.cell || index >= at);
}

export function withoutAddress(buffer: StoreList, a: Cell): StoreList {
  return contains(buffer, a) ? buffer.filter(({ cell }) => cell !== a) : buffer;
}

export function withoutStore(buffer: StoreList, store: Store): StoreList {
  return buffer.filter((other) => other !== store);
}

export function withTag(buffer: StoreList, tag: number): Store | undefined {
  return buffer.find((store) => store.tag === tag);
}

/** The store with this tag, which must be in some `sb`. */
export function bufferedStore({ processors }: I2eState, tag: number): Store {
  return withTag(processors[ownerOf(tag, processors.length)]!.sb, tag)!;
}

export function readMemory({ m }: I2eState, a: Cell): Store {
  return m[a.index] ?? a.initial;
}

/** Sets m[a], and ends the reservations that the store breaks. */
export function writeMemory({ m, processors }: I2eState, store: Store): void {
  m[store.cell.index] = store;
  for (const p of processors) {
    if (p.reservation?.source.cell !== store.cell) continue;
    const { source, isBuffered } = p.reservation;
    if (store === source) p.reservation = { source, isBuffered: false };
    else if (!isBuffered && store.owner !== p.index) p.reservation = undefined;
  }
}

/** Gives the processor's next instruction, a load, its result. */
export function finishLoad(p: Processor, source: Store, state: I2eState): void {
  if (p.s.reserves) {
    const isBuffered = p.sb.includes(source);
    // A stale value has already been overwritten by another processor, so it gives no reservation.
    const isCurrent = isBuffered || source === readMemory(state, source.cell);
    p.reservation = isCurrent ? { source, isBuffered } : undefined;
  }
  p.s = p.s.afterReading(source.word).next;
}

/** Tags what the processor's next instruction writes, and moves on to `next`. */
export function finishStore(
  p: Processor,
  state: I2eState,
  word: Word = p.s.written!,
  next: ThreadPoint = p.s.after(),
): Store {
  const tag = storeTag(p.index, p.storesExecuted++, state.processors.length);
  const store = { cell: p.s.cell!, word, tag, owner: p.index };
  p.s = next;
  return store;
}
