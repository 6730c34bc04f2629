import { constant } from "../../../program/expression.js";
import { isAddress, locationOf, type Value } from "../../../program/value.js";
import type { Step } from "../lower/code.js";
import type { Unit } from "../lower/unit.js";
import { orderIn } from "../vocabulary.js";
import { Footprint, Reach, type IsExposed } from "./footprint.js";

export interface Code {
  readonly steps: readonly Step[];
  readonly registers: ReadonlyMap<string, Value>;
}

/** The locations whose addresses are in memory from the start, or may get there. */
export function exposure(footprints: readonly Footprint[], contents: Iterable<Value>): IsExposed {
  const exposed = new Set([...contents].filter(isAddress).map(locationOf));
  for (const footprint of footprints) for (const location of footprint.exposed) exposed.add(location);
  return (location) => exposed.has(location);
}

/**
 * Replaces each plain load of a cell that no thread writes by its value, since it can neither race nor synchronise.
 * So an index or a number of rounds that `main` has handed over in memory is a constant to the engines.
 */
export function withoutReadOnlyLoads(unit: Unit, threads: readonly Code[]): Code[] {
  const footprints = threads.map(({ steps, registers }) => new Footprint(steps, registers));
  const isExposed = exposure(footprints, unit.memory.values());
  const written = new Reach();
  for (const footprint of footprints) written.add(footprint.written);
  let hasChanged = false;
  const folded = threads.map(({ steps, registers }, thread) => ({
    registers,
    steps: steps.map((step): Step => {
      if (step.kind !== "load" || orderIn(step.tags) || !step.target) return step;
      const address = footprints[thread]!.valueOf(step.address);
      if (address === undefined || !unit.holds(address) || written.covers(address, isExposed)) return step;
      hasChanged = true;
      return {
        kind: "assign",
        target: step.target,
        value: constant(unit.memory.get(address) ?? 0n),
        origin: step.origin,
      };
    }),
  }));
  return hasChanged ? withoutReadOnlyLoads(unit, folded) : folded;
}
