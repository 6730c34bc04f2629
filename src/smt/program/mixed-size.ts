import { isAccess } from "../../program/instruction.js";
import { finalCells } from "../../program/program.js";
import { mixedSizeCell, mixedSizePair, type Footprint } from "../../program/refusals.js";
import { addressValue, locationOf, numberValue, type Value } from "../../program/value.js";
import { cached } from "../../text/cached.js";
import { not, type Circuit, type Literal } from "../circuit/circuit.js";
import type { PossibleEvent } from "./events.js";
import { apply, certain, equal, hasValue } from "./symbolic-value.js";
import type { TermValues } from "./term-values.js";
import type { Unfolding } from "./unfold.js";

/** Some executed accesses share bytes without being the same cell. */
export function someMixedSize(circuit: Circuit, unfolding: Unfolding, values: TermValues): Literal {
  const { program } = unfolding;
  const sized = unfolding.events.filter(({ instruction }) => isAccess(instruction) && instruction.width);
  const found: Literal[] = [];

  // Accesses of one width at one address are alike here, and most locations have only one such kind.
  const kinds = new Map<number, (Footprint & { when: Literal[] })[]>();
  for (const event of sized) {
    const { instruction, executed } = event;
    if (!isAccess(instruction)) continue;
    const symbolic = values.of(event.address!);
    if (!(symbolic instanceof Map))
      found.push(...sized.map((other) => overlap(circuit, values, event, other)));
    for (const address of symbolic instanceof Map ? symbolic.keys() : addressesNearCells(unfolding)) {
      const here = cached(kinds, locationOf(address), () => []);
      const when = circuit.and(executed, hasValue(circuit, symbolic, address));
      const alike = here.find(
        (kind) => kind.address === address && kind.instruction.width === instruction.width,
      );
      if (alike) alike.when.push(when);
      else here.push({ instruction, address, when: [when] });
    }
  }
  for (const here of kinds.values()) {
    here.forEach((kind, index) => {
      if (mixedSizeCell(program, kind)) found.push(...kind.when);
      for (const other of here.slice(0, index).filter((other) => mixedSizePair(program, other, kind))) {
        found.push(circuit.and(circuit.any(kind.when), circuit.any(other.when)));
      }
    });
  }
  return circuit.any(found);
}

function overlap(circuit: Circuit, values: TermValues, first: PossibleEvent, second: PossibleEvent): Literal {
  const widthOf = ({ instruction }: PossibleEvent): number =>
    (isAccess(instruction) && instruction.width) || 0;
  const [from, to] = [values.of(first.address!), values.of(second.address!)];
  const gap = apply(circuit, "sub", to, from);
  const shifted = apply(circuit, "add", gap.value, certain(numberValue(widthOf(second) - 1))).value;
  const near = apply(circuit, "ltu", shifted, certain(numberValue(widthOf(first) + widthOf(second) - 1)));
  const conditions = [
    first.executed,
    second.executed,
    not(gap.fails),
    not(near.fails),
    hasValue(circuit, near.value, 1n),
  ];
  if (widthOf(first) === widthOf(second)) conditions.push(not(equal(circuit, from, to)));
  return circuit.all(conditions);
}

/** Where an access could split a cell that the test initialises or observes. */
function addressesNearCells({ program }: Unfolding): Value[] {
  const cells = [...program.memory.keys(), ...finalCells(program)];
  const offsets = Array.from({ length: 15 }, (_, index) => BigInt(index - 7));
  return [
    ...new Set(
      cells.flatMap((cell) => offsets.map((offset) => addressValue(locationOf(cell), cell + offset))),
    ),
  ];
}
