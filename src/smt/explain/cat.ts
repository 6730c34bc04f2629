import type { Execution } from "../../execution/execution.js";
import { BRANCH_SITE, INITIAL_SITE, siteKey } from "../../execution/reasons/candidate.js";
import { CatCandidate } from "../../execution/reasons/cat-candidate.js";
import type { Finding, Grounds } from "../../execution/reasons/reason.js";
import { replay } from "../../execution/replay.js";
import type { CatModel, Check } from "../../models/cat/cat-model.js";
import { CatAxioms } from "../model/cat/axioms.js";
import type { Literal } from "../circuit/circuit.js";
import type { Encoding } from "../program/encoding.js";
import { placeOf } from "../program/events.js";
import { solve, type Solver } from "../z3/solver.js";
import type { Z3 } from "../z3/z3.js";
import { MOST_STEPS } from "./budget.js";
import { coverWithCycles, type Cycles } from "./cover.js";
import { minimalCore } from "./minimal-core.js";

/**
 * Offers a minimal set of axioms that forbids the outcome, which the encoding must require, with their cycles.
 * Returns false if it takes no axiom.
 */
export function explainByAxioms(
  z3: Z3,
  encoding: Encoding,
  model: CatModel,
  offer: (finding: Finding) => void,
): boolean {
  const { circuit, program, unfolding, bounds } = encoding;
  const axioms = new CatAxioms(encoding, model);
  const switches = new Map(model.axioms.map((check) => [check, circuit.variable()]));
  for (const [check, on] of switches) axioms.require(check, on);
  const { matrices } = axioms;
  const sites = [
    ...unfolding.events.map((event) => siteKey(placeOf(event))),
    ...matrices.base.initialStores().map(() => INITIAL_SITE),
    ...matrices.base.branches.map(() => BRANCH_SITE),
  ];

  return solve(z3, circuit, (solver) => {
    if (!solver.check()) return false;
    const listed = solver.within(MOST_STEPS.grounds, () => minimalAxioms(axioms, solver, switches)) ?? {
      needs: [],
    };
    const { grounds = model.axioms } = listed;
    const agreements = [...switches].flatMap(([{ node }, on]) =>
      model.orders.some(({ agrees }) => agrees === node) ? on : [],
    );
    const cycles: Cycles = {
      sites,
      // An execution that meets the model's other axioms has fewer cycles that are beside the point.
      wishes: [
        circuit.all([...switches].flatMap(([check, on]) => (grounds.includes(check) ? [] : on))),
        ...agreements,
        axioms.plainness(),
      ],
      find: (assignment) => {
        const execution = axioms.executionOf(assignment);
        const run = replay(program, execution, bounds.unroll);
        return new CatCandidate(program, model, execution, run).violation(grounds);
      },
      edge: ({ node, inverted }, from, to) =>
        inverted ? matrices.entry(node!, to, from) : matrices.entry(node!, from, to),
      axiomHolds: ({ check }) => switches.get(check!)!,
    };
    offer({ kind: "axioms", ...listed, cycles: [], exhaustive: false });
    const wanted = listed.grounds ? "cover" : "example";
    coverWithCycles(encoding, solver, cycles, wanted, (cases) =>
      offer({ kind: "axioms", ...listed, ...cases }),
    );
    return true;
  });
}

/** The solver has just found an execution with no axiom required. */
function minimalAxioms(
  axioms: CatAxioms,
  solver: Solver,
  switches: ReadonlyMap<Check, Literal>,
): Grounds<Check> {
  const needs: Execution[] = [];
  const noteNeeded = (): [] => {
    needs.push(axioms.executionOf(solver));
    return [];
  };
  noteNeeded();
  const all = [...switches.values()];
  // An axiom that suffices alone is the plainest reason, and a model states its most basic ones first.
  const alone = all.find((on) => {
    solver.settleDoubts([on]);
    return !solver.check([on]);
  });
  if (alone === undefined) solver.settleDoubts(all);
  const core = alone === undefined ? minimalCore(solver, [], all, noteNeeded) : [alone];
  if (!core) throw new Error("the outcome is forbidden, but not by the axioms");
  return { grounds: [...switches].flatMap(([check, on]) => (core.includes(on) ? check : [])), needs };
}
