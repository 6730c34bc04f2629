import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";

/** A set of addresses as bits. Addresses may share a bit, so it can only prove that one is absent. */
export type AddressMask = number;

export const EVERY_ADDRESS: AddressMask = -1;

/** A value with a small number of its own, for keys and tables. */
export interface Word {
  readonly id: number;
  readonly value: Value;
}

/** An address. Equal addresses are the same object. */
export interface Cell {
  readonly index: number;
  readonly mask: AddressMask;
  readonly address: Value;
  /** The store that stands for the cell's initial value. */
  readonly initial: Store;
}

/**
 * The paper's ⟨a, v, t⟩. Only WMM-S's rules need the tag, but every machine carries it into `ib` and memory,
 * so that a move can name the store that it reads or dequeues.
 */
export interface Store {
  readonly cell: Cell;
  readonly word: Word;
  readonly tag: number;
  /** The processor that executed it. */
  readonly owner: number;
}

export const INITIAL_TAG = 0;

/** The tag of a processor's store, given how many it executed before. An atomic that writes counts as one. */
export function storeTag(owner: number, earlierStores: number, processors: number): number {
  return 1 + owner + earlierStores * processors;
}

export function ownerOf(tag: number, processors: number): number {
  return (tag - 1) % processors;
}

/** The values and addresses met so far. */
export class Cells {
  private readonly words = new Map<Value, Word>();
  private readonly cells = new Map<Value, Cell>();

  constructor(private readonly program: Program) {}

  word(value: Value): Word {
    let word = this.words.get(value);
    if (!word) this.words.set(value, (word = { id: this.words.size, value }));
    return word;
  }

  all(): Cell[] {
    return [...this.cells.values()];
  }

  at(address: Value): Cell {
    let cell = this.cells.get(address);
    if (!cell) {
      cell = new InternedCell(this.cells.size, address, this.word(this.program.memory.get(address) ?? 0n));
      this.cells.set(address, cell);
    }
    return cell;
  }
}

class InternedCell implements Cell {
  readonly mask: AddressMask;
  readonly initial: Store;

  constructor(
    readonly index: number,
    readonly address: Value,
    word: Word,
  ) {
    this.mask = 1 << (index % 30);
    this.initial = { cell: this, word, tag: INITIAL_TAG, owner: -1 };
  }
}
