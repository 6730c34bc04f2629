import type { Link } from "../graph.js";

let zeros: readonly number[] = [];

/** A relation on `size` events as a matrix of bits. A set is kept as its identity relation. */
export class Relation {
  private readonly words: number;
  private readonly bits: number[];

  constructor(readonly size: number) {
    this.words = (size + 31) >> 5;
    // A copy is made much sooner than an array is filled.
    if (zeros.length !== size * this.words) zeros = Array.from({ length: size * this.words }, () => 0);
    this.bits = zeros.slice();
  }

  static of(size: number, holds: (from: number, to: number) => boolean): Relation {
    const relation = new Relation(size);
    for (let from = 0; from < size; from++)
      for (let to = 0; to < size; to++) if (holds(from, to)) relation.add(from, to);
    return relation;
  }

  static setOf(size: number, holds: (event: number) => boolean): Relation {
    const set = new Relation(size);
    for (let event = 0; event < size; event++) if (holds(event)) set.add(event, event);
    return set;
  }

  has(from: number, to: number): boolean {
    return ((this.bits[from * this.words + (to >> 5)]! >> (to & 31)) & 1) === 1;
  }

  add(from: number, to: number): void {
    this.bits[from * this.words + (to >> 5)]! |= 1 << (to & 31);
  }

  isEmpty(): boolean {
    for (const word of this.bits) if (word !== 0) return false;
    return true;
  }

  equals(other: Relation): boolean {
    const { bits } = this;
    for (let index = 0; index < bits.length; index++) if (bits[index] !== other.bits[index]) return false;
    return true;
  }

  forEach(visit: (from: number, to: number) => void): void {
    const { bits, words } = this;
    for (let index = 0; index < bits.length; index++) {
      for (let word = bits[index]!; word !== 0; word &= word - 1) {
        visit(Math.floor(index / words), 32 * (index % words) + 31 - Math.clz32(word & -word));
      }
    }
  }

  pairs(): Link[] {
    const pairs: Link[] = [];
    this.forEach((from, to) => pairs.push({ from, to }));
    return pairs;
  }

  /** The relation whose pairs `move` gives for each of these. */
  mapped(move: (target: Relation, from: number, to: number) => void): Relation {
    const result = new Relation(this.size);
    this.forEach((from, to) => move(result, from, to));
    return result;
  }

  combined(other: Relation, operation: "union" | "intersection" | "difference"): Relation {
    const result = new Relation(this.size);
    for (let index = 0; index < this.bits.length; index++) {
      const [left, right] = [this.bits[index]!, other.bits[index]!];
      result.bits[index] =
        operation === "union" ? left | right : left & (operation === "difference" ? ~right : right);
    }
    return result;
  }

  followedBy(other: Relation): Relation {
    const { bits, words, size } = this;
    const result = new Relation(size);
    for (let from = 0, index = 0; from < size; from++) {
      for (let first = 0; first < 32 * words; first += 32, index++)
        for (let word = bits[index]!; word !== 0; word &= word - 1)
          result.addRow(from, other, first + 31 - Math.clz32(word & -word));
    }
    return result;
  }

  closure(): Relation {
    const result = this.combined(this, "union");
    for (let via = 0; via < this.size; via++) {
      for (let from = 0; from < this.size; from++)
        if (result.has(from, via)) result.addRow(from, result, via);
    }
    return result;
  }

  isIrreflexive(): boolean {
    for (let event = 0; event < this.size; event++) if (this.has(event, event)) return false;
    return true;
  }

  private addRow(row: number, source: Relation, sourceRow: number): void {
    const { words } = this;
    for (let word = 0; word < words; word++)
      this.bits[row * words + word]! |= source.bits[sourceRow * words + word]!;
  }
}
