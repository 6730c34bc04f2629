import type { CMapping, CMappingRow } from "../../arch/for-campaigns.js";
import { operandsOf, type CatModel } from "../../models/cat/cat-model.js";
import type { Model } from "../../models/model.js";
import { tableJson } from "../../models/table/table-file.js";
import { cached } from "../../text/cached.js";

/** What a model says, with all that it includes. Layout, comments and names are left out. */
export function modelContent(model: Model): unknown {
  return model.kind === "cat" ? catContent(model) : tableJson({ ...model, name: "", description: undefined });
}

/** The terms that the checks use, numbered as they are met, so that no other definition counts. */
function catContent({ nodes, axioms, flags }: CatModel): unknown {
  const numbers = new Map<number, number>();
  const numberOf = (node: number): number => cached(numbers, node, () => numbers.size);
  const checks = [axioms, flags].map((group) =>
    group.map(({ test, negated, node }) => [test, negated, numberOf(node)]),
  );
  const terms: unknown[] = [];
  for (const index of numbers.keys()) {
    const node = nodes[index]!;
    terms.push([node.operation, node.operation === "base" ? node.name : operandsOf(node).map(numberOf)]);
  }
  return [checks, terms];
}

export function mappingContent({ load, store, rmw, fence }: CMapping): unknown {
  return [load, store, rmw, fence].map((rows) =>
    Object.entries<CMappingRow>(rows).map(([order, { code }]) => [order, code]),
  );
}
