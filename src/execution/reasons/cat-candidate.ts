import type { CatModel, Check } from "../../models/cat/cat-model.js";
import type { Program } from "../../program/program.js";
import type { CatEvaluator } from "../cat/evaluator.js";
import { violationOf } from "../cat/violation.js";
import type { Execution } from "../execution.js";
import type { Replay } from "../replay.js";
import { evaluatorOf } from "../verify.js";
import { siteIn, type Candidate } from "./candidate.js";
import type { Cycle, CycleStep } from "./reason.js";

/** A candidate under the listed axioms of a cat model. */
export class CatCandidate implements Candidate<Check> {
  readonly sites: readonly string[];
  private readonly evaluator: CatEvaluator;

  constructor(
    program: Program,
    private readonly model: CatModel,
    readonly execution: Execution,
    run: Replay,
  ) {
    this.evaluator = evaluatorOf(program, model, execution, run);
    const { size, firstBranch } = this.evaluator.base;
    this.sites = Array.from({ length: size }, (_, id) => siteIn({ execution, firstBranch }, id));
  }

  hasEdge({ node, inverted }: CycleStep, from: number, to: number): boolean {
    const relation = this.evaluator.value(node!);
    return inverted ? relation.has(to, from) : relation.has(from, to);
  }

  violation(axioms: readonly Check[] = this.model.axioms): Cycle | undefined {
    const { execution, evaluator } = this;
    const cycles = this.broken(axioms).map((check): Cycle => {
      const { steps, restsOn } = violationOf(evaluator, check);
      return { execution, axiom: check.name, check, steps, restsOn, firstBranch: evaluator.base.firstBranch };
    });
    const length = ({ steps }: Cycle): number => steps.length || Number.MAX_SAFE_INTEGER;
    return cycles.sort((first, second) => length(first) - length(second))[0];
  }

  needed(axioms: readonly Check[]): Check[] {
    const broken = this.broken(axioms);
    return broken.length === 1 ? broken : [];
  }

  confirms({ axiom, check, steps, restsOn }: Cycle, axioms: readonly Check[] = this.model.axioms): boolean {
    if (!check || check.name !== axiom || !this.broken(axioms).includes(check)) return false;
    // A closed walk over true edges could still be beside the point, so it must be the axiom's own.
    const found = violationOf(this.evaluator, check);
    const spelt = (cycle: readonly CycleStep[]): string =>
      cycle.map(({ from, to, node, relation }) => [from, to, node, relation].join()).join(" ");
    return spelt(found.steps) === spelt(steps) && found.restsOn.join() === restsOn.join();
  }

  breaksAxiomOf({ check }: Cycle): boolean {
    return !this.evaluator.holds(check!);
  }

  private broken(axioms: readonly Check[]): Check[] {
    return axioms.filter((axiom) => !this.evaluator.holds(axiom));
  }
}
