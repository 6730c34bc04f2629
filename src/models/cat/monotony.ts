import { isMember, isRaceFlag, propertiesOf, signedReach, type CatModel, type CatNode } from "./cat-model.js";
import { holdsFences, isDependency } from "./predefined.js";

/** What is sure about a set or relation when a fence is added to an execution. */
interface Effect {
  /** Among the old events it loses no pair, and if `same` it gains none either. */
  readonly keeps: boolean;
  readonly same: boolean;
  /** No pair of it starts, or ends, at a fence. */
  readonly plainStart: boolean;
  readonly plainEnd: boolean;
}

const UNMOVED: Effect = { keeps: true, same: true, plainStart: true, plainEnd: true };

/**
 * Whether the axioms show that one more fence never allows more. They do if each can only gain pairs, and forbids
 * pairs. `po \ (po; po)` does not: a fence parts two neighbours. A miss costs only time.
 */
export function fencesOnlyForbid({ nodes, axioms }: Pick<CatModel, "nodes" | "axioms">): boolean {
  const effects = propertiesOf(nodes, UNMOVED, effectOn);
  return axioms.every(({ node, negated }) => (negated ? false : effects[node]!.keeps));
}

/**
 * Whether the model shows that no step allows more, or adds a race. A step gives an event the second list of base sets
 * in place of the first. It does no harm if it leaves no set that forbids, and joins none that excuses.
 */
export function stepsOnlyForbid(model: CatModel, steps: readonly (readonly [string[], string[]])[]): boolean {
  const { nodes, axioms, flags } = model;
  const isByKind = nodes.map((_, id) => isMember(nodes, id, []) !== undefined);
  const pruned = nodes.map((node, id): CatNode =>
    isByKind[id] ? { type: "set", operation: "empty" } : node,
  );
  const checks = [...axioms, ...flags.filter((flag) => isRaceFlag(model, flag))];
  const reached = signedReach(
    pruned,
    checks.map(({ node, negated }) => 2 * node + Number(negated)),
  );
  return [...reached].every((signed) => {
    const [id, forbids] = [signed >> 1, (signed & 1) === 0];
    return (
      !isByKind[id] ||
      steps.every(
        ([weak, strong]) => isMember(nodes, id, weak) !== forbids || isMember(nodes, id, strong) === forbids,
      )
    );
  });
}

function effectOn(node: CatNode, effects: readonly Effect[]): Effect {
  if (node.operation === "empty") return UNMOVED;
  if (node.operation === "base") {
    const plainEnd = !holdsFences(node);
    return { ...UNMOVED, plainStart: plainEnd || isDependency(node.name), plainEnd };
  }
  if ("operand" in node) {
    const operand = effects[node.operand]!;
    const { same, plainStart, plainEnd } = operand;
    switch (node.operation) {
      case "identity":
      case "recursive":
        return operand;
      case "order":
        // An order that will do with the fence will do without it, if the other events in it stay the same.
        return { ...operand, keeps: same };
      case "complement":
        return { keeps: same, same, plainStart: false, plainEnd: false };
      case "inverse":
        return { ...operand, plainStart: plainEnd, plainEnd: plainStart };
      case "closure":
        return { ...operand, same: same && (plainStart || plainEnd) };
      case "domain":
        return { ...operand, same: same && plainEnd, plainEnd: plainStart };
      case "range":
        return { ...operand, same: same && plainStart, plainStart: plainEnd };
    }
  }
  const [left, right] = [effects[node.left]!, effects[node.right]!];
  const both = { keeps: left.keeps && right.keeps, same: left.same && right.same };
  switch (node.operation) {
    case "union":
      return {
        ...both,
        plainStart: left.plainStart && right.plainStart,
        plainEnd: left.plainEnd && right.plainEnd,
      };
    case "intersection":
      return {
        ...both,
        plainStart: left.plainStart || right.plainStart,
        plainEnd: left.plainEnd || right.plainEnd,
      };
    case "difference":
      return { ...left, keeps: left.keeps && right.same, same: both.same };
    case "product":
      return { ...both, plainStart: left.plainStart, plainEnd: right.plainEnd };
    case "sequence": {
      const same = both.same && (left.plainEnd || right.plainStart);
      return { keeps: both.keeps, same, plainStart: left.plainStart, plainEnd: right.plainEnd };
    }
  }
}
