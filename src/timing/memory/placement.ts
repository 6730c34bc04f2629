import { isBadAddress } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import type { Value, Width } from "../../program/value.js";
import {
  isNearAddress,
  isUndefined,
  locationIn,
  offsetIn,
  valueOf,
  wordOf,
  type Word,
} from "../code/word.js";
import type { Noise } from "../noise.js";

/** The physical address of an access that has none. */
export const NOWHERE = -1;

/** The bytes set aside for a location of unknown size. Such locations start in consecutive sets of each cache. */
const OPEN_SIZE = 2 ** 24;
const MOST_LINES_SKIPPED = 256;

/** Where a program's locations lie in physical memory. Without noise they follow each other, each from a new line. */
export class Placement {
  private readonly starts: number[] = [];
  private readonly sizes: number[] = [];
  /** Other addresses, such as plain numbers, get a line when they are first used. */
  private readonly strays = new Map<Value, number>();
  private end = 0;

  constructor(
    private readonly program: Program,
    private readonly lineBytes: number,
    noise?: Noise,
  ) {
    const sharesLines = noise?.oneIn(4);
    program.locations.forEach((_, location) => {
      const isPacked = sharesLines && !noise!.oneIn(3);
      const size = program.extents?.get(location) ?? (sharesLines ? 8 : OPEN_SIZE + lineBytes);
      const start = isPacked
        ? roundedUp(this.end, 8)
        : roundedUp(this.end, lineBytes) + lineBytes * (noise?.below(MOST_LINES_SKIPPED) ?? 0);
      this.starts.push(start);
      this.sizes.push(size);
      this.end = start + size;
    });
    this.end = roundedUp(this.end, lineBytes);
  }

  /** The address of an access. */
  physical(address: Word, width: Width = 1): number {
    if (isNearAddress(address)) {
      const location = locationIn(address);
      const offset = offsetIn(address);
      if (offset >= 0 && offset + width <= this.sizes[location]!) return this.starts[location]! + offset;
    }
    if (isUndefined(address) || isBadAddress(this.program, valueOf(address), width)) return NOWHERE;
    return this.ofCell(valueOf(address));
  }

  /** The address of a cell, even of one that no access may reach. */
  ofCell(address: Value): number {
    const word = wordOf(address);
    if (isNearAddress(word) && offsetIn(word) >= 0 && offsetIn(word) < this.sizes[locationIn(word)]!)
      return this.starts[locationIn(word)]! + offsetIn(word);
    const offset = address % BigInt(this.lineBytes);
    if (!this.strays.has(address - offset)) {
      this.strays.set(address - offset, this.end);
      this.end += this.lineBytes;
    }
    return this.strays.get(address - offset)! + Number(offset);
  }
}

function roundedUp(bytes: number, unit: number): number {
  return Math.ceil(bytes / unit) * unit;
}
