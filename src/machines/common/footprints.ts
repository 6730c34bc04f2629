import { isBadAddress } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import { mixedSizeCell, mixedSizePair, type Footprint } from "../../program/refusals.js";
import { locationOf } from "../../program/value.js";

/** The accesses that a search has met. It refuses the first that makes the program mixed-size. */
export class Footprints {
  private readonly byLocation = new Map<number, Footprint[]>();

  constructor(private readonly program: Program) {}

  isBad({ address, instruction }: Footprint): boolean {
    return isBadAddress(this.program, address, instruction.width);
  }

  add(footprint: Footprint): void {
    const { address, instruction } = footprint;
    if (!instruction.width) return;
    const location = locationOf(address);
    const known = this.byLocation.get(location) ?? [];
    if (known.some((other) => other.address === address && other.instruction.width === instruction.width))
      return;
    let refusal = mixedSizeCell(this.program, footprint);
    for (const other of known) refusal ??= mixedSizePair(this.program, other, footprint);
    if (refusal) throw refusal;
    known.push(footprint);
    this.byLocation.set(location, known);
  }
}
