import { copiesBySite, siteIn } from "../../execution/reasons/candidate.js";
import { lapseOf } from "../../execution/reasons/orderly.js";
import type { Cases, Cycle, CycleStep } from "../../execution/reasons/reason.js";
import { replay } from "../../execution/replay.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import type { Encoding } from "../program/encoding.js";
import type { Assignment, Solver } from "../z3/solver.js";
import { MOST_STEPS } from "./budget.js";
import { minimalCore } from "./minimal-core.js";
import { isOrderly } from "./orderly.js";

/** More cases than these explain nothing. */
const MOST_CASES = { orderly: 32, others: 24 };

/** How one kind of model finds a cycle in an execution, and says that an execution has it. */
export interface Cycles {
  /** What each id of `edge` stands for, as in `Candidate.sites`. */
  readonly sites: readonly string[];
  /** What the execution shown should have, if it can. */
  readonly wishes: readonly Literal[];
  find(assignment: Assignment): Cycle | undefined;
  edge(step: CycleStep, from: number, to: number): Literal;
  /** Can be made true exactly where the cycle's axiom holds. */
  axiomHolds(cycle: Cycle): Literal;
}

/**
 * Finds a cycle in an execution that has the outcome, rules out every execution that has it, and repeats until none
 * is left. The solver must require the outcome, and no axiom. `offer` gets each answer that is better than the last.
 * If the steps run out, that is an example.
 */
export function coverWithCycles(
  encoding: Encoding,
  solver: Solver,
  cycles: Cycles,
  wanted: "cover" | "example",
  offer: (cases: Cases) => void,
): void {
  const { circuit, unfolding, program, bounds } = encoding;
  /** Each cycle, by a switch that rules it out. */
  const found = new Map<Literal, Cycle>();

  const addCycle = (): void => {
    const cycle = cycles.find(solver);
    if (!cycle) throw new Error("an execution with a forbidden outcome breaks no axiom");
    const run = replay(program, cycle.execution, bounds.unroll);
    const without = circuit.variable();
    circuit.require([not(without), not(hasEdges(circuit, cycles, cycle)), cycles.axiomHolds(cycle)]);
    found.set(without, { ...cycle, lapse: lapseOf(program, cycle, run) });
  };
  const allWishes = [...cycles.wishes, not(unfolding.loops)];
  const coversAll = (assumptions: readonly Literal[], most: number, onFound?: () => void): boolean => {
    let wishes = allWishes;
    for (let count = 0; solver.checkPreferring(wishes, [...assumptions, ...found.keys()]); count++) {
      if (count === most) return false;
      // A wish that fails now will fail again.
      wishes = wishes.filter((wish) => solver.isTrue(wish));
      addCycle();
      onFound?.();
    }
    return true;
  };
  const offerExample = (): void =>
    offer({ cycles: mostTellingFirst([...found.values()]).slice(0, 1), exhaustive: false });
  const offerCover = (assumptions: readonly Literal[]): void => {
    // An early execution may have had a cycle that later ones make needless.
    const needed = found.size > 1 ? minimalCore(solver, assumptions, [...found.keys()])! : [...found.keys()];
    const chosen = mostTellingFirst(needed.map((without) => found.get(without)!));
    offer({ cycles: chosen, exhaustive: true, onlyOrderly: assumptions.length > 0 });
  };

  // The executions that a reader has in mind come first: those in which only the order across addresses is at fault.
  const orderly = isOrderly(encoding);
  solver.within(MOST_STEPS.cases, () => {
    solver.settleDoubts([orderly]);
    if (wanted === "example") return void (solver.checkPreferring(allWishes, [orderly]) && addCycle());
    if (!coversAll([orderly], MOST_CASES.orderly, offerExample)) return;
    const hasOrderlyCases = found.size > 0;
    if (hasOrderlyCases) offerCover([orderly]);
    if (coversAll([], MOST_CASES.others, hasOrderlyCases ? undefined : offerExample)) offerCover([]);
  });
  if (wanted === "cover" && found.size > 0) return;
  if (found.size === 0 && solver.check()) addCycle();
  offerExample();
}

/** The cycle's edges are there, between any copies of its instructions. */
function hasEdges(circuit: Circuit, cycles: Cycles, cycle: Cycle): Literal {
  const copies = copiesBySite(cycles.sites);
  const copiesOf = (id: number): readonly number[] => copies.get(siteIn(cycle, id)) ?? [];
  const closesAt = (start: number): Literal => {
    let reached = new Map([[start, TRUE]]);
    for (const step of cycle.steps) {
      const ways = (to: number): Literal[] =>
        Array.from(reached, ([from, literal]) => circuit.and(literal, cycles.edge(step, from, to)));
      reached = new Map(copiesOf(step.to).map((to) => [to, circuit.any(ways(to))]));
    }
    return reached.get(start) ?? FALSE;
  };
  const [first] = cycle.steps;
  return first ? circuit.any(copiesOf(first.from).map(closesAt)) : TRUE;
}

/** The cycles that the user's fences close, then others across addresses, then those within one; short before long. */
function mostTellingFirst(cycles: readonly Cycle[]): Cycle[] {
  const rank = (cycle: Cycle): number =>
    cycle.steps.length === 0 ? 3 : cycle.lapse ? 2 : cycle.restsOn.length > 0 ? 0 : 1;
  return cycles.toSorted(
    (first, second) => rank(first) - rank(second) || first.steps.length - second.steps.length,
  );
}
