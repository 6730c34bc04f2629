import type { AccessInstruction } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { mixedSizeCell, mixedSizePair, type Footprint } from "../program/refusals.js";
import { add } from "./code/arithmetic.js";
import { valueOf, type Word } from "./code/word.js";

const WIDEST = 8;

/** Refuses accesses that share some of their bytes but not all, over all the runs of a program. */
export class MixedSizeCheck {
  private readonly seen = new Map<Word, Footprint>();

  constructor(private readonly program: Program) {}

  accessed(instruction: AccessInstruction, address: Word): void {
    if (this.seen.get(address)?.instruction.width === instruction.width) return;
    const footprint = { instruction, address: valueOf(address) };
    let refusal = mixedSizeCell(this.program, footprint);
    for (let gap = 1 - WIDEST; gap < WIDEST; gap++) {
      const other = this.seen.get(add(address, gap));
      refusal ??= other && mixedSizePair(this.program, other, footprint);
    }
    if (refusal) throw refusal;
    this.seen.set(address, footprint);
  }
}
