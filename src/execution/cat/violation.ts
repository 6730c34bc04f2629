import { reachedFrom, type CatNode, type Check } from "../../models/cat/cat-model.js";
import { cached } from "../../text/cached.js";
import { shortestCycle } from "../graph.js";
import type { Cycle, CycleStep } from "../reasons/reason.js";
import { premisesOf, synchronisationIn, type Fact } from "./derivation.js";
import type { CatEvaluator } from "./evaluator.js";

function isCommunication(node: CatNode): boolean {
  return node.operation === "base" && ["rf", "co", "fr"].includes(node.name);
}

/** The cycle by which an execution breaks a check, in `rf`, `co`, `fr` and the model's own names. */
export function violationOf(evaluator: CatEvaluator, check: Check): Pick<Cycle, "steps" | "restsOn"> {
  const { node, test, negated } = check;
  if (negated || evaluator.model.nodes[node]!.type === "set") return { steps: [], restsOn: [] };
  const facts = evaluator
    .value(node)
    .pairs()
    .map((pair): Fact => ({ node, ...pair }));
  const loops = facts.filter(({ from, to }) => from === to).map((loop) => [loop]);
  // A closure relates an event to itself in one step, and any such step may hide the shortest cycle.
  const cycle =
    test === "acyclic" &&
    shortestCycle(
      evaluator.base.size,
      facts.filter(({ from, to }) => from !== to),
    );
  const offences = test === "empty" ? [facts.slice(0, 1)] : cycle ? [cycle, ...loops] : loops;

  const speller = new Speller(evaluator);
  const { offence, steps } = offences
    .map((chain) => ({ offence: chain, steps: chain.flatMap((fact) => speller.stepsOf(fact)) }))
    .reduce((best, other) => (other.steps.length < best.steps.length ? other : best));
  const [first] = offence;
  if (test === "empty" && first!.from !== first!.to) steps.push(speller.wayBack(first!));
  return { steps, restsOn: synchronisationIn(evaluator, offence) };
}

/** Spells a pair out as a path, as far as communication takes part in it. */
class Speller {
  private readonly communicating = new Map<number, boolean>();

  constructor(private readonly evaluator: CatEvaluator) {}

  /** `rule` is the nearest name above the fact's node. */
  stepsOf(fact: Fact, rule?: string): CycleStep[] {
    const { nodes, names } = this.evaluator.model;
    const { node: id, from, to } = fact;
    const node = nodes[id]!;
    const name = names.get(id);
    const parts = this.partsOf(fact);
    if (parts) {
      const steps = parts.flatMap((part) => this.stepsOf(part, name ?? rule));
      return node.operation === "inverse" ? steps.reverse().map(invert) : steps;
    }
    if (from === to && !isCommunication(node)) return [];
    const isPlainOrder = (name === "po" || name === "po-loc") && rule !== undefined;
    return [{ from, to, node: id, relation: isPlainOrder ? `${name} in ${rule}` : (name ?? rule ?? "po") }];
  }

  /** Closes the path of an `empty` check, by the side of its intersection that the path did not take. */
  wayBack({ node: id, from, to }: Fact): CycleStep {
    const { nodes, names } = this.evaluator.model;
    const node = nodes[id]!;
    const other =
      node.operation !== "intersection" ? id : this.communicates(node.left) ? node.right : node.left;
    return invert({ from, to, node: other, relation: names.get(other) ?? "the forbidden pair" });
  }

  /** Nothing if the fact is better shown as one step. */
  private partsOf(fact: Fact): Fact[] | undefined {
    const { operation } = this.evaluator.model.nodes[fact.node]!;
    if (operation !== "union" && !this.communicates(fact.node)) return undefined;
    switch (operation) {
      case "union":
      case "sequence":
      case "closure":
      case "inverse":
      case "recursive":
        return premisesOf(this.evaluator, fact);
      case "intersection":
      case "difference": {
        const side = premisesOf(this.evaluator, fact).find(({ node }) => this.communicates(node));
        return side && [side];
      }
      default:
        return undefined;
    }
  }

  private communicates(id: number): boolean {
    const { nodes } = this.evaluator.model;
    const communicates = (node: CatNode): boolean => node.operation === "order" || isCommunication(node);
    return cached(this.communicating, id, () =>
      reachedFrom(nodes, [{ node: id }]).some((it) => communicates(nodes[it]!)),
    );
  }
}

function invert({ from, to, node, inverted, relation }: CycleStep): CycleStep {
  return {
    from: to,
    to: from,
    node,
    inverted: !inverted,
    relation: inverted ? relation.slice(0, -3) : `${relation}^-1`,
  };
}
