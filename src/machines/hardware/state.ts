import type { Cell, Word } from "../common/cells.js";
import type { Core } from "./core.js";
import { withAnswer } from "./pipeline.js";

/** An entry of a store buffer, a request buffer or a segment. */
export interface Request {
  readonly kind: "load" | "store" | "atomic" | "Commit";
  readonly processor: number;
  /** The number of the instruction that sent it: `committed` plus its index in the ROB. */
  readonly id: number;
  readonly cell: Cell | undefined;
  /** What a store writes, or what a response brings back. */
  readonly word: Word | undefined;
}

/** Oldest first. Never changed in place, so copies of a state can share it. */
export type RequestList = readonly Request[];

export interface BufferPlace {
  readonly name: string;
  /** Those whose requests pass through it. */
  readonly processors: readonly number[];
  /** For a segment, the one that it flows into. Without one, it flows into memory. */
  readonly parent?: number;
}

/** The buffers between the processors and memory. */
export interface Layout {
  readonly id: number;
  readonly configuration?: string;
  readonly places: readonly BufferPlace[];
}

export interface OooState {
  readonly layout: Layout;
  readonly cores: Core[];
  /** One for each of `layout.places`. */
  readonly buffers: RequestList[];
  /** By `Cell.index`, for the cells that have been written. */
  readonly m: (Word | undefined)[];
  /** An extension: for each processor, the cell of its load-reserved, until another processor writes it. */
  readonly reservations: (Cell | undefined)[];
}

export function copyState({ layout, cores, buffers, m, reservations }: OooState): OooState {
  return {
    layout,
    cores: cores.slice(),
    buffers: buffers.slice(),
    m: m.slice(),
    reservations: reservations.slice(),
  };
}

/** The request of the ROB entry at `index`. */
export function requestOf(core: Core, index: number, kind: Request["kind"]): Request {
  const { cell, stored } = core.operands[index]!;
  return { kind, processor: core.processor.index, id: core.committed + index, cell, word: stored };
}

export function append({ buffers }: OooState, buffer: number, request: Request): void {
  buffers[buffer] = [...buffers[buffer]!, request];
}

export function remove({ buffers }: OooState, buffer: number, request: Request): void {
  buffers[buffer] = buffers[buffer]!.filter((other) => other !== request);
}

/** Moves a processor on. The requests of the loads that this squashes are withdrawn. */
export function setCore(state: OooState, core: Core): void {
  const { cores, buffers } = state;
  const p = core.processor.index;
  if (core.fetched < cores[p]!.fetched) {
    for (const [at, requests] of buffers.entries())
      buffers[at] = requests.filter(({ processor, id }) => processor !== p || id < core.fetched);
  }
  cores[p] = core;
}

export function respond(state: OooState, { processor, id }: Request, word: Word | undefined): void {
  const core = state.cores[processor]!;
  setCore(state, core.after(withAnswer, id - core.committed, word));
}

export function readMemory({ m }: OooState, a: Cell): Word {
  return m[a.index] ?? a.initial.word;
}

/** False only of a store-conditional that has lost its reservation. Its run never ends, and so does not count. */
export function canAccessMemory(
  { cores, reservations }: OooState,
  { kind, processor, cell }: Request,
): boolean {
  return (
    kind !== "atomic" ||
    cores[processor]!.point.kind !== "storeConditional" ||
    reservations[processor] === cell
  );
}

/** Lets a request take effect, and returns what it read. */
export function accessMemory(state: OooState, { kind, processor, cell, word }: Request): Word | undefined {
  if (!cell) return undefined;
  const { cores, m, reservations } = state;
  const old = readMemory(state, cell);
  let written = word;
  if (kind === "atomic") {
    const { point } = cores[processor]!;
    if (point.kind === "rmw") written = point.afterReading(old).written;
    else {
      written = point.written;
      reservations[processor] = point.reserves ? cell : undefined;
    }
  }
  if (written) {
    m[cell.index] = written;
    for (let p = 0; p < cores.length; p++)
      if (p !== processor && reservations[p] === cell) reservations[p] = undefined;
  }
  return old;
}
