import type { CatNode, Check } from "./cat-model.js";
import type { GraphBuilder } from "./graph-builder.js";
import type { Orders } from "./meaning.js";

/** What a `with … from` stands for. */
export interface Choice {
  readonly node: number;
  /** The order agrees with what it was asked to extend. */
  readonly agrees?: Omit<Check, "name">;
}

/**
 * Whether these are the coherence orders of some of the stores: `co0` puts the initial one first and the final one
 * last. Each is then a part of some co, and the solver, which chooses co in any case, need choose nothing more.
 */
export function isCoherence(graph: GraphBuilder, { events, base, byAddress }: Orders, co0: number): boolean {
  const has = (id: number, operation: CatNode["operation"], wanted: number): boolean => {
    const parts = new Set([id]);
    for (const part of parts) {
      const node = graph.nodes[part]!;
      if (part === wanted) return true;
      if (node.operation === operation && "left" in node) parts.add(node.left).add(node.right);
      else if (operation === "intersection" && node.operation === "difference") parts.add(node.left);
    }
    return false;
  };
  return byAddress && has(events, "intersection", graph.base("W", "set")) && has(base, "union", co0);
}

/** With `co0`, the order is a part of co. */
export function chooseOrder(graph: GraphBuilder, { events, base, byAddress }: Orders, co0?: number): Choice {
  if (graph.isEmpty(events)) return { node: graph.empty("relation") };
  const square = graph.binary("product", events, events);
  const pairs = byAddress ? graph.binary("intersection", graph.base("loc", "relation"), square) : square;
  const co = graph.base("co", "relation");
  const part = (): number =>
    events === graph.base("W", "set") ? co : graph.binary("intersection", co, square);
  const node = co0 === undefined ? graph.order(pairs) : part();
  if (graph.isEmpty(base) || base === co0) return { node };
  // As in herd, a path counts even where it leaves the events that are ordered.
  const asked = graph.binary("intersection", graph.unary("closure", base), pairs);
  return { node, agrees: { test: "acyclic", negated: false, node: graph.binary("union", node, asked) } };
}
