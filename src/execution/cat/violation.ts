import { signedReach, type Check } from "../../models/cat/cat-model.js";
import { shortestCycle, shortestPath } from "../graph.js";
import type { BaseRelations } from "./base-relations.js";
import type { CatEvaluator, Round } from "./evaluator.js";
import type { Relation } from "./relation.js";

/** One step of a violation: a pair of `node`, which is walked against its direction if `inverted`. */
export interface ViolationStep {
  readonly from: number;
  readonly to: number;
  readonly node: number;
  readonly inverted: boolean;
  readonly relation: string;
}

const COMMUNICATION = ["rf", "co", "fr"];

/** The cycle by which an execution breaks a check, in `rf`, `co`, `fr` and the model's own names. */
export function violationOf(evaluator: CatEvaluator, check: Check): ViolationStep[] {
  const { node, test, negated } = check;
  if (negated || evaluator.model.nodes[node]!.type === "set") return [];
  const derivation = new Derivation(evaluator);
  const pairs = evaluator.value(node).pairs();
  if (test === "acyclic") {
    // A closure relates an event to itself in one step, and any such step may hide the shortest cycle.
    const loops = pairs
      .filter(({ from, to }) => from === to)
      .map(({ from }) => derivation.of(node, from, from));
    const cycle = shortestCycle(
      evaluator.base.size,
      pairs.filter(({ from, to }) => from !== to),
    );
    return shortest(
      cycle ? [cycle.flatMap(({ from, to }) => derivation.of(node, from, to)), ...loops] : loops,
    );
  }
  if (test === "irreflexive")
    return shortest(
      pairs.filter(({ from, to }) => from === to).map(({ from }) => derivation.of(node, from, from)),
    );
  const { from, to } = pairs[0]!;
  const way = derivation.of(node, from, to);
  return from === to ? way : [...way, derivation.wayBack(node, from, to)];
}

/** A reported execution has no events for branches, so the steps through one become a single step. */
export function withoutBranches(
  cycle: readonly ViolationStep[],
  { firstBranch }: BaseRelations,
): Pick<ViolationStep, "from" | "to" | "relation">[] {
  return cycle.flatMap(({ from, to, relation }, index) => {
    if (from >= firstBranch) return [];
    while (to >= firstBranch) {
      const next = cycle[++index % cycle.length]!;
      [to, relation] = [next.to, `${relation}; a branch; ${next.relation}`];
    }
    return [{ from, to, relation }];
  });
}

function shortest(cycles: readonly ViolationStep[][]): ViolationStep[] {
  return cycles.reduce((best, cycle) => (cycle.length < best.length ? cycle : best));
}

/** Works out why a relation holds a pair. */
class Derivation {
  private readonly communicating = new Map<number, boolean>();

  constructor(private readonly evaluator: CatEvaluator) {}

  /** `rule` is the nearest name above `id`, and `round` the state of the recursion that is being unfolded. */
  of(id: number, from: number, to: number, rule?: string, round?: Round): ViolationStep[] {
    const { nodes, names, groups } = this.evaluator.model;
    const node = nodes[id]!;
    const name = names.get(id);
    const value = (operand: number): Relation => round?.get(operand) ?? this.evaluator.value(operand);
    const within = (operand: number, start: number, end: number): ViolationStep[] =>
      this.of(operand, start, end, name ?? rule, round);

    if (node.operation === "union")
      return within(value(node.left).has(from, to) ? node.left : node.right, from, to);
    if (this.communicates(id)) {
      switch (node.operation) {
        case "sequence": {
          const [left, right] = [value(node.left), value(node.right)];
          const between = (via: number): boolean => left.has(from, via) && right.has(via, to);
          const via = [from, to, ...Array(left.size).keys()].find(between)!;
          return [...within(node.left, from, via), ...within(node.right, via, to)];
        }
        case "closure": {
          const operand = value(node.operand);
          return shortestPath(operand.size, operand.pairs(), from, to)!.flatMap((link) =>
            within(node.operand, link.from, link.to),
          );
        }
        case "intersection":
        case "difference": {
          const side =
            node.operation === "intersection" && !this.communicates(node.left) ? node.right : node.left;
          if (this.communicates(side)) return within(side, from, to);
          break;
        }
        case "inverse":
          return within(node.operand, to, from).reverse().map(invert);
        case "recursive": {
          const rounds = this.evaluator.rounds.get(groups.get(id)!)!;
          const first = rounds.findIndex((later) => later.get(id)!.has(from, to));
          return this.of(node.operand, from, to, name, rounds[first - 1]);
        }
        default:
      }
    }
    if (from === to && !(node.operation === "base" && COMMUNICATION.includes(node.name))) return [];
    const isPlainOrder = (name === "po" || name === "po-loc") && rule !== undefined;
    return [
      {
        from,
        to,
        node: id,
        inverted: false,
        relation: isPlainOrder ? `${name} in ${rule}` : (name ?? rule ?? "po"),
      },
    ];
  }

  /** Closes the path of an `empty` check, by the side of its intersection that the path did not take. */
  wayBack(id: number, from: number, to: number): ViolationStep {
    const { nodes, names } = this.evaluator.model;
    const node = nodes[id]!;
    const other =
      node.operation !== "intersection" ? id : this.communicates(node.left) ? node.right : node.left;
    return invert({
      from,
      to,
      node: other,
      inverted: false,
      relation: names.get(other) ?? "the forbidden pair",
    });
  }

  private communicates(id: number): boolean {
    const { nodes } = this.evaluator.model;
    if (!this.communicating.has(id)) {
      const reached = [...signedReach(nodes, [2 * id])].map((signed) => nodes[signed >> 1]!);
      this.communicating.set(
        id,
        reached.some((node) => node.operation === "base" && COMMUNICATION.includes(node.name)),
      );
    }
    return this.communicating.get(id)!;
  }
}

function invert({ from, to, node, inverted, relation }: ViolationStep): ViolationStep {
  return {
    from: to,
    to: from,
    node,
    inverted: !inverted,
    relation: inverted ? relation.slice(0, -3) : `${relation}^-1`,
  };
}
