import { operandsOf, type CatModel } from "./cat-model.js";

// A relation on three events, a, b and c, as nine bits. A set is its identity relation.
export const [AA, AB, AC, BA, BB, BC, CB, CC] = [1, 2, 4, 8, 16, 32, 128, 256];

/** The pairs that are surely in a set or relation, and those that may be. */
export type Bounds = readonly [must: number, may: number];
export const exactly = (pairs: number): Bounds => [pairs, pairs];

/**
 * What is known of two or three events within any larger execution. Everything else is left open. `_` says which events
 * there are.
 */
export type Situation = Readonly<Record<string, Bounds> & { _: Bounds }>;

function compose(first: number, second: number): number {
  let pairs = 0;
  for (let from = 0; from < 9; from += 3)
    for (let via = 0; via < 3; via++)
      if ((first >> (from + via)) & 1) pairs |= ((second >> (3 * via)) & 7) << from;
  return pairs;
}

/** With the paths of two steps. */
export function withPaths(pairs: number): number {
  return pairs | compose(pairs, pairs);
}

function inverse(pairs: number): number {
  let turned = 0;
  for (let bit = 0; bit < 9; bit++) turned |= ((pairs >> bit) & 1) << (3 * (bit % 3) + Math.floor(bit / 3));
  return turned;
}

/** Every pair from the first set to the second. */
export function product(first: number, second: number): number {
  return compose(compose(first, 511), second);
}

export function boundsOf({ nodes }: Pick<CatModel, "nodes">, situation: Situation): (node: number) => Bounds {
  const [diagonal] = situation._;
  const all = product(diagonal, diagonal);
  const known = new Map<number, Bounds>();
  const derived = new Map<number, number>();
  const of = (id: number): Bounds => {
    if (!known.has(id)) {
      // While a recursive definition is being worked out, it may be anything beyond what it is known to hold.
      known.set(id, [derived.get(id) ?? 0, all]);
      const [must, may] = compute(id);
      known.set(id, nodes[id]!.type === "set" ? [must & diagonal, may & diagonal] : [must, may]);
    }
    return known.get(id)!;
  };
  const compute = (id: number): Bounds => {
    const node = nodes[id]!;
    const [[leftMust, leftMay], [rightMust, rightMay]] = [0, 1].map((side) => {
      const operand = operandsOf(node)[side];
      return operand === undefined ? exactly(0) : of(operand);
    }) as [Bounds, Bounds];
    // Paths may pass through other events, so nothing can be ruled out of a sequence or a closure.
    switch (node.operation) {
      case "base":
        return situation[node.name] ?? [0, all];
      case "empty":
        return exactly(0);
      case "union":
        return [leftMust | rightMust, leftMay | rightMay];
      case "intersection":
        return [leftMust & rightMust, leftMay & rightMay];
      case "difference":
        return [leftMust & ~rightMay, leftMay & ~rightMust];
      case "complement":
        return [all & ~leftMay, all & ~leftMust];
      case "product":
        return [product(leftMust, rightMust), product(leftMay, rightMay)];
      case "inverse":
        return [inverse(leftMust), inverse(leftMay)];
      case "identity":
        return [leftMust, leftMay];
      case "sequence":
        return [compose(leftMust, rightMust), all];
      case "closure":
        return [withPaths(leftMust), all];
      case "recursive":
        return [leftMust, all];
      case "domain":
      case "range":
      case "order":
        return [0, all];
    }
  };
  return (id) => {
    for (;;) {
      const bounds = of(id);
      const grown = [...known].filter(
        ([node, [must]]) => nodes[node]!.operation === "recursive" && must & ~(derived.get(node) ?? 0),
      );
      if (grown.length === 0) return bounds;
      for (const [node, [must]] of grown) derived.set(node, must | (derived.get(node) ?? 0));
      known.clear();
    }
  };
}
