import type { Guarantees } from "../guarantees.js";
import type { Test } from "./syntax.js";

export type NodeType = "set" | "relation";
export type BinaryOperation = "union" | "intersection" | "difference" | "sequence" | "product";
export type UnaryOperation = "complement" | "inverse" | "closure" | "identity" | "domain" | "range";

/** Operands are indexes into `CatModel.nodes`. A cycle among nodes passes through a `recursive` one. */
export type CatNode = { readonly type: NodeType } & (
  | { readonly operation: "base"; readonly name: string }
  | { readonly operation: "empty" }
  | { readonly operation: BinaryOperation; readonly left: number; readonly right: number }
  | { readonly operation: UnaryOperation | "recursive"; readonly operand: number }
);

export interface Check {
  readonly name: string;
  readonly test: Test;
  readonly negated: boolean;
  readonly node: number;
}

/** A failed `undefined_unless` raises a flag: this, followed by the name of the check. */
export const UNDEFINED_FLAG = "undefined:";

/** Definitions that depend on each other. They mean their least fixed point. */
export interface RecursiveGroup {
  readonly variables: readonly number[];
  /** The nodes that have to be computed again when a variable grows. */
  readonly inner: readonly number[];
}

/** A cat file with its functions applied and its names resolved: a graph in which equal terms are one node. */
export interface CatModel {
  readonly kind: "cat";
  readonly name: string;
  readonly description?: string;
  readonly text: string;
  /** The texts of the files that it includes, in the order in which they were read. */
  readonly included: readonly string[];
  readonly nodes: readonly CatNode[];
  /** What the file calls a node. */
  readonly names: ReadonlyMap<number, string>;
  /** For each node on a cycle. */
  readonly groups: ReadonlyMap<number, RecursiveGroup>;
  /** An execution is allowed if all of these hold. */
  readonly axioms: readonly Check[];
  /** A flag is raised by an allowed execution in which its check holds. */
  readonly flags: readonly Check[];
  readonly guarantees: Guarantees;
  /** The file defines `own-fences` as Commit and Reconcile, so a repair uses those and not directional ones. */
  readonly hasPapersFences: boolean;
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
    });
  }
  return reached;
}
