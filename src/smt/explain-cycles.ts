import type { Cycle, Cycles } from "../execution/reason.js";
import { not, type Literal } from "./circuit.js";
import { decode, type Decoded } from "./decode.js";
import type { Encoding } from "./encoding.js";
import { minimalCore } from "./minimal-core.js";
import type { Solver } from "./solver.js";

/** More cases than this explain nothing. */
const MOST_CASES = 4;

/** A cycle, and literals that hold in an execution only if it has this cycle. */
export interface FoundCycle {
  readonly cycle: Cycle;
  readonly literals: readonly Literal[];
}

/** Finds a cycle in an execution, rules out every execution that has it, and repeats until none is left. */
export function coverWithCycles(
  encoding: Encoding,
  solver: Solver,
  assumptions: readonly Literal[],
  cycleIn: (decoded: Decoded) => FoundCycle,
): Cycles {
  const { circuit, communication, unfolding } = encoding;
  // The first cycle may be the only one shown, so it should come from the execution that a reader has in mind.
  const plausible = [not(communication.runsBackwards()), not(unfolding.loops)];
  const found: (FoundCycle & { without: Literal })[] = [];
  while (solver.checkPreferring(plausible, [...assumptions, ...found.map(({ without }) => without)])) {
    if (found.length === 2 * MOST_CASES) return { cycles: [found[0]!.cycle], exhaustive: false };
    const next = { ...cycleIn(decode(encoding, solver)), without: circuit.variable() };
    circuit.require([not(next.without), ...next.literals.map(not)]);
    found.push(next);
  }
  // An early execution may have had a cycle that has nothing to do with the outcome.
  const switches = found.map(({ without }) => without);
  const needed = found.length > 1 ? minimalCore(solver, assumptions, switches)! : switches;
  const cycles = found.filter(({ without }) => needed.includes(without)).map(({ cycle }) => cycle);
  return cycles.length > MOST_CASES
    ? { cycles: cycles.slice(0, 1), exhaustive: false }
    : { cycles, exhaustive: true };
}
