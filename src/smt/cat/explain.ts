import { BaseRelations } from "../../execution/cat/base-relations.js";
import { CatEvaluator } from "../../execution/cat/evaluator.js";
import { violationOf, withoutBranches } from "../../execution/cat/violation.js";
import type { Reason } from "../../execution/reason.js";
import { replay } from "../../execution/replay.js";
import type { CatModel } from "../../models/cat/cat-model.js";
import { outcomeOf } from "../../program/condition.js";
import type { Literal } from "../circuit.js";
import type { Encoding } from "../encoding.js";
import { coverWithCycles } from "../explain-cycles.js";
import { minimalCore } from "../minimal-core.js";
import { solve } from "../solver.js";
import type { Z3 } from "../z3.js";
import { CatAxioms } from "./axioms.js";

/** Finds a minimal set of axioms that forbids the outcome, and the cycles of one. Nothing if it takes no axiom. */
export function explainByAxioms(z3: Z3, encoding: Encoding, model: CatModel): Reason | undefined {
  const { circuit, program, bounds } = encoding;
  const axioms = new CatAxioms(encoding, model);
  const checks = new Map(model.axioms.map((check) => [circuit.variable(), check]));
  for (const [on, check] of checks) axioms.require(check, on);
  circuit.require([encoding.counts()]);
  circuit.require([encoding.holds(outcomeOf(program.condition))]);

  return solve(z3, circuit, (solver) => {
    const all = [...checks.keys()];
    // An axiom that suffices alone is the plainest reason, and a model states its most basic ones first.
    const alone = solver.check() ? all.find((on) => !solver.check([on])) : undefined;
    const core = alone === undefined ? minimalCore(solver, [], all) : [alone];
    if (!core) throw new Error("the outcome is forbidden, but not by the axioms");
    if (core.length === 0) return undefined;

    // An execution that meets all the other axioms has no cycles that are beside the point.
    const without = (pivot: Literal, among: readonly Literal[]): Literal[] =>
      among.filter((on) => on !== pivot);
    const decisive = core.findLast((pivot) => solver.check(without(pivot, all)));
    const pivot = decisive ?? core.at(-1)!;
    const check = checks.get(pivot)!;

    const { cycles, exhaustive } = coverWithCycles(
      encoding,
      solver,
      without(pivot, decisive === undefined ? core : all),
      ({ execution, possibleIds }) => {
        const base = new BaseRelations(program, execution, replay(program, execution, bounds.unroll));
        const { matrices } = axioms;
        const branches = matrices.base.branches.filter(({ executed }) => solver.isTrue(executed));
        const possibleId = (id: number): number => {
          if (id >= base.firstBranch) return branches[id - base.firstBranch]!.id;
          const access = possibleIds[base.cells.indexOf(base.cells[id]!)]!;
          return (
            possibleIds[id] ??
            matrices.base
              .initialStores()
              .find((initial) => solver.isTrue(matrices.base.pair("loc", initial, access)))!
          );
        };
        const steps = violationOf(new CatEvaluator(model, base), check);
        const literals = steps.map(({ node, from, to, inverted }) =>
          inverted
            ? matrices.entry(node, possibleId(to), possibleId(from))
            : matrices.entry(node, possibleId(from), possibleId(to)),
        );
        const shown = (id: number): number | null => (id < execution.events.length ? id : null);
        const cycle = {
          execution,
          axiom: check.name,
          steps: withoutBranches(steps, base).map(({ from, to, relation }) => ({
            from: shown(from),
            to: shown(to),
            relation,
          })),
        };
        return { cycle, literals };
      },
    );
    const names = core.map((on) => checks.get(on)!.name);
    return {
      kind: "axioms",
      axioms: names,
      cycles: cycles.filter(({ steps }) => steps.length > 0),
      exhaustive,
    };
  });
}
