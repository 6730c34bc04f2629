import { cached } from "../../text/cached.js";
import { propertiesOf, type CatModel, type CatNode } from "./cat-model.js";
import { isDependency } from "./predefined.js";

/**
 * What may become of a set or relation when an execution is cut short. With each event that remains, so do those
 * before it in program order and the store that it reads.
 */
interface Effect {
  /** A pair of events that remain. */
  readonly gains: boolean;
  readonly loses: boolean;
  /** In the whole execution, a pair leads from an event that remains to one that is cut off, or the other way. */
  readonly leadsOut: boolean;
  readonly leadsIn: boolean;
}

const NONE: Effect = { gains: false, loses: false, leadsOut: false, leadsIn: false };
const EITHER_WAY = { leadsOut: true, leadsIn: true };

const answers = new WeakMap<CatModel, boolean>();

/**
 * Whether the axioms show that an execution which they allow is still allowed when it is cut short. One that demands
 * a later event does not, such as `empty [W] \ (po; [F]; po^-1)`.
 */
export function allowsPrefixes(model: CatModel): boolean {
  return cached(answers, model, () => {
    const effects = propertiesOf(model.nodes, NONE, effectOn);
    return model.axioms.every(({ node, negated }) => !negated && !effects[node]!.gains);
  });
}

function effectOn(node: CatNode, effects: readonly Effect[]): Effect {
  if (node.operation === "empty") return NONE;
  if (node.operation === "base") {
    if (node.type === "set") return { ...NONE, gains: node.name === "FW" };
    const isForward = ["po", "rf", "rmw"].includes(node.name) || isDependency(node.name);
    return { ...NONE, leadsOut: true, leadsIn: !isForward };
  }
  if ("operand" in node) {
    const operand = effects[node.operand]!;
    const { gains, loses, leadsOut, leadsIn } = operand;
    switch (node.operation) {
      case "identity":
      case "recursive":
        return operand;
      case "order":
        return { gains: gains || loses, loses: gains || loses, ...EITHER_WAY };
      case "complement":
        return { ...NONE, gains: loses, loses: gains, ...(node.type === "relation" && EITHER_WAY) };
      case "inverse":
        return { ...operand, leadsOut: leadsIn, leadsIn: leadsOut };
      case "closure":
        return { ...operand, loses: loses || (leadsOut && leadsIn) };
      case "domain":
        return { ...NONE, gains, loses: loses || leadsOut };
      case "range":
        return { ...NONE, gains, loses: loses || leadsIn };
    }
  }
  const [left, right] = [effects[node.left]!, effects[node.right]!];
  const either = {
    gains: left.gains || right.gains,
    loses: left.loses || right.loses,
    leadsOut: left.leadsOut || right.leadsOut,
    leadsIn: left.leadsIn || right.leadsIn,
  };
  switch (node.operation) {
    case "union":
      return either;
    case "intersection":
      return { ...either, leadsOut: left.leadsOut && right.leadsOut, leadsIn: left.leadsIn && right.leadsIn };
    case "difference":
      return { ...left, gains: left.gains || right.loses, loses: left.loses || right.gains };
    case "product":
      return { ...either, ...EITHER_WAY };
    case "sequence":
      return { ...either, loses: either.loses || (left.leadsOut && right.leadsIn) };
  }
}
