import type { Warning } from "../../text/errors.js";
import type { Guarantees } from "../guarantees.js";
import type { Inclusion } from "./includes.js";
import type { Test } from "./syntax.js";
import type { Tag } from "./vocabulary.js";

export type NodeType = "set" | "relation";
export type BinaryOperation = "union" | "intersection" | "difference" | "sequence" | "product";
export type UnaryOperation = "complement" | "inverse" | "closure" | "identity" | "domain" | "range";

export interface BaseNode {
  readonly operation: "base";
  readonly name: string;
  readonly tag?: Tag;
}

/** Operands are indexes into `CatModel.nodes`. A cycle among nodes passes through a `recursive` one. */
export type CatNode = { readonly type: NodeType } & (
  | BaseNode
  | { readonly operation: "empty" }
  | { readonly operation: BinaryOperation; readonly left: number; readonly right: number }
  | { readonly operation: UnaryOperation | "recursive"; readonly operand: number }
  // An order that is chosen with the execution. Its operand is an equivalence, and it is total on each class.
  | { readonly operation: "order"; readonly operand: number }
);

export interface ChosenOrder {
  readonly name: string;
  readonly node: number;
  /** The node of the axiom by which it extends what the model asks. */
  readonly agrees?: number;
}

export interface Check {
  readonly name: string;
  readonly test: Test;
  readonly negated: boolean;
  readonly node: number;
}

/** A failed `undefined_unless` raises a flag: this, followed by the name of the check. */
export const UNDEFINED_FLAG = "undefined:";

/** A flag that may stand for a data race: it is raised by a pair, and is either undefined behaviour or named so. */
export function isRaceFlag({ nodes }: CatModel, { name, test, negated, node }: Check): boolean {
  const isPair = test === "empty" && negated && nodes[node]!.type === "relation";
  return isPair && (name.startsWith(UNDEFINED_FLAG) || /race|^dr$/i.test(name));
}

/** Definitions that depend on each other. They mean their least fixed point. */
export interface RecursiveGroup {
  readonly variables: readonly number[];
  /** The nodes that have to be computed again when a variable grows. */
  readonly inner: readonly number[];
  /** The nodes outside the group that it reads. */
  readonly inputs: readonly number[];
}

/** A cat file with its functions applied and its names resolved for one architecture: a graph of distinct terms. */
export interface CatModel {
  readonly kind: "cat";
  readonly name: string;
  readonly description?: string;
  readonly file: string;
  readonly text: string;
  /** In the order in which they ran. */
  readonly includes: readonly Inclusion[];
  readonly variants: readonly string[];
  /** The name of the vocabulary that gave its names their meaning. */
  readonly vocabulary: string;
  /** The names that its checks use although herd lacks them there. */
  readonly borrowed: readonly string[];
  readonly warnings: readonly Warning[];
  readonly nodes: readonly CatNode[];
  /** What the file calls a node. */
  readonly names: ReadonlyMap<number, string>;
  /** For each node on a cycle. */
  readonly groups: ReadonlyMap<number, RecursiveGroup>;
  /** An execution is allowed if all of these hold. */
  readonly axioms: readonly Check[];
  /** A flag is raised by an allowed execution in which its check holds. */
  readonly flags: readonly Check[];
  /** An execution comes with a choice for each. */
  readonly orders: readonly ChosenOrder[];
  /** Kept here once a query has needed them. They take longer to work out than all the rest. */
  guarantees?: Guarantees;
  /** The file defines `own-fences` as Commit and Reconcile, so a repair uses those and not directional ones. */
  readonly hasPapersFences: boolean;
}

/** Whether an event with these base sets is in the set, if that follows from them alone. */
export function isMember(
  nodes: readonly CatNode[],
  id: number,
  sets: readonly string[],
): boolean | undefined {
  const node = nodes[id]!;
  if (node.type !== "set" || ["domain", "range", "recursive"].includes(node.operation)) return undefined;
  if (node.operation === "base") return node.name === "FW" ? undefined : sets.includes(node.name);
  const parts = operandsOf(node).map((operand) => isMember(nodes, operand, sets));
  if (parts.includes(undefined)) return undefined;
  const [left, right] = parts;
  if (node.operation === "union") return left! || right;
  if (node.operation === "complement") return !left;
  return node.operation === "empty" ? false : left! && right === (node.operation === "intersection");
}

export function operandsOf(node: CatNode): number[] {
  return "left" in node ? [node.left, node.right] : "operand" in node ? [node.operand] : [];
}

/** The nodes reached from `starts`, as `2 * node`, plus 1 where the way passes an odd number of negations. */
export function signedReach(nodes: readonly CatNode[], starts: readonly number[]): Set<number> {
  const reached = new Set(starts);
  for (const signed of reached) {
    const node = nodes[signed >> 1]!;
    const operands = operandsOf(node);
    operands.forEach((operand, index) => {
      const negates =
        (node.operation === "difference" || node.operation === "complement") && index === operands.length - 1;
      reached.add(2 * operand + ((signed & 1) ^ Number(negates)));
      // More events to order may be better or worse.
      if (node.operation === "order") reached.add(2 * operand).add(2 * operand + 1);
    });
  }
  return reached;
}

/** For each node, what follows from its operands. A recursive definition starts empty. */
export function propertiesOf<Properties extends object>(
  nodes: readonly CatNode[],
  ofEmpty: Properties,
  derive: (node: CatNode, known: readonly Properties[]) => Properties,
): Properties[] {
  const keys = Object.keys(ofEmpty) as (keyof Properties)[];
  const known = nodes.map(() => ofEmpty);
  for (let changed = true; changed;) {
    changed = false;
    nodes.forEach((node, id) => {
      const derived = derive(node, known);
      changed ||= keys.some((key) => derived[key] !== known[id]![key]);
      known[id] = derived;
    });
  }
  return known;
}

export function reachedFrom(
  nodes: readonly CatNode[],
  starts: readonly { readonly node: number }[],
): number[] {
  const reached = new Set(starts.map(({ node }) => node));
  for (const id of reached) for (const operand of operandsOf(nodes[id]!)) reached.add(operand);
  return [...reached];
}

/** The base sets and relations that the checks are made of. */
export function baseNodesOf(
  nodes: readonly CatNode[],
  checks: readonly { readonly node: number }[],
): BaseNode[] {
  return reachedFrom(nodes, checks).flatMap((id) => (nodes[id]!.operation === "base" ? nodes[id]! : []));
}
