import type { CatEvaluator, Round } from "./evaluator.js";
import { shortestPath } from "../graph.js";

/** A pair that a node holds, in the given round of a recursion or else at its end. */
export interface Fact {
  readonly node: number;
  readonly from: number;
  readonly to: number;
  readonly round?: Round;
}

/** The facts about its operands from which a fact follows. Of several ways, it takes the first or the shortest. */
export function premisesOf(evaluator: CatEvaluator, { node: id, from, to, round }: Fact): Fact[] {
  const { nodes, groups } = evaluator.model;
  const node = nodes[id]!;
  const value = (operand: number): ReturnType<CatEvaluator["value"]> =>
    round?.get(operand) ?? evaluator.value(operand);
  const fact = (operand: number, start: number = from, end: number = to): Fact => ({
    node: operand,
    from: start,
    to: end,
    round,
  });
  const events = (): number[] => [from, to, ...Array(evaluator.base.size).keys()];
  switch (node.operation) {
    case "base":
    case "empty":
    case "complement":
    case "order":
      return [];
    case "union":
      return [fact(value(node.left).has(from, to) ? node.left : node.right)];
    case "intersection":
      return [fact(node.left), fact(node.right)];
    case "difference":
      return [fact(node.left)];
    case "sequence": {
      const via = events().find((it) => value(node.left).has(from, it) && value(node.right).has(it, to))!;
      return [fact(node.left, from, via), fact(node.right, via, to)];
    }
    case "product":
      return [fact(node.left, from, from), fact(node.right, to, to)];
    case "closure": {
      const operand = value(node.operand);
      const path = shortestPath(operand.size, operand.pairs(), from, to)!;
      return path.map((link) => fact(node.operand, link.from, link.to));
    }
    case "inverse":
      return [fact(node.operand, to, from)];
    case "identity":
      return [fact(node.operand)];
    case "domain":
      return [
        fact(
          node.operand,
          from,
          events().find((it) => value(node.operand).has(from, it)),
        ),
      ];
    case "range":
      return [
        fact(
          node.operand,
          events().find((it) => value(node.operand).has(it, to)),
          to,
        ),
      ];
    case "recursive": {
      const rounds = evaluator.rounds.get(groups.get(id)!)!;
      const first = rounds.findIndex((later) => later.get(id)!.has(from, to));
      return [{ node: node.operand, from, to, round: rounds[first - 1] }];
    }
  }
}

/** The events whose fence, annotation or memory order takes part in deriving the facts. */
export function synchronisationIn(evaluator: CatEvaluator, facts: readonly Fact[]): number[] {
  const found = new Set<number>();
  const seen = new Set<string>();
  const visit = (fact: Fact): void => {
    const node = evaluator.model.nodes[fact.node]!;
    if (seen.size === seen.add(`${fact.node} ${fact.from} ${fact.to}`).size) return;
    if (node.operation === "base" && (node.tag?.synchronises || node.name === "F")) found.add(fact.from);
    premisesOf(evaluator, fact).forEach(visit);
  };
  facts.forEach(visit);
  return [...found];
}
