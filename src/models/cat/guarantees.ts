import type { Guarantees } from "../guarantees.js";
import { operandsOf, type CatModel } from "./cat-model.js";

type Axioms = Pick<CatModel, "nodes" | "axioms">;

// A relation on two events, a and b, as four bits. A set is its identity relation.
const [AA, AB, BA, BB] = [1, 2, 4, 8];
const [DIAGONAL, ALL] = [AA | BB, 15];

/** The pairs that are surely in a set or relation, and those that may be. */
type Bounds = readonly [must: number, may: number];
const exactly = (pairs: number): Bounds => [pairs, pairs];

/** What is known of two events within any larger execution. Everything else is left open. */
type Situation = Readonly<Record<string, Bounds>>;

type Edge = readonly [Situation, pair: number];

function inOneThread(reads: number, writes: number, backwards?: "rf" | "co" | "fr"): Situation {
  return {
    ...{ _: exactly(DIAGONAL), IW: exactly(0), R: [reads, DIAGONAL], W: [writes, DIAGONAL] },
    ...{ po: exactly(AB), loc: exactly(ALL), int: exactly(ALL), ext: exactly(0) },
    ...(backwards && { [backwards]: [BA, ALL] }),
  };
}

const LOAD_THEN_STORE = inOneThread(AA, BB);
const FUTURE_READ = inOneThread(AA, BB, "rf");
const ACROSS_THREADS: Situation = {
  ...inOneThread(BB, AA),
  po: exactly(0),
  int: exactly(DIAGONAL),
  ext: exactly(AB | BA),
  rf: [AB, ALL],
};
const UNSEQUENCED_READ: Situation = { ...inOneThread(BB, AA), po: exactly(0), rf: [AB, ALL] };

/** What can be shown from the axioms by looking at two events at a time. A miss costs only speed. */
export function catGuarantees(model: Axioms): Guarantees {
  const axioms = model.axioms.filter(({ negated }) => !negated);
  const isRuledOut = (situation: Situation): boolean =>
    axioms.some(({ test, node }) => {
      const [must] = boundsOf(model, situation)(node);
      return (
        (test === "empty" ? must : (test === "acyclic" ? must | compose(must, must) : must) & DIAGONAL) !== 0
      );
    });
  const forbidsCycles = (...edges: Edge[]): boolean => forbidsCyclesOf(model, edges);
  // A load of an earlier store in its own thread needs no edge: the loads and stores around it are in program order.
  const readsFrom = [
    [ACROSS_THREADS, AB],
    [FUTURE_READ, BA],
  ] as const;
  const anywhere: Situation = { ...LOAD_THEN_STORE, loc: [DIAGONAL, ALL] };
  const noThinAir = forbidsCycles([anywhere, AB], ...readsFrom);
  return {
    noThinAir,
    noThinAirAtOneAddress: forbidsCycles([LOAD_THEN_STORE, AB], ...readsFrom),
    coversUnsequencedReads: forbidsCycles([noThinAir ? anywhere : LOAD_THEN_STORE, AB], ...readsFrom, [
      UNSEQUENCED_READ,
      AB,
    ]),
    noFutureReads: isRuledOut(FUTURE_READ),
    storesInOrder: isRuledOut(inOneThread(0, DIAGONAL, "co")),
    ownStoresVisible: isRuledOut(inOneThread(BB, AA, "fr")),
  };
}

export function impliesPerLocationSc(model: Axioms): boolean {
  const anyPair = (name: string): Edge => [
    { _: exactly(DIAGONAL), loc: exactly(ALL), [name]: [AB, ALL] },
    AB,
  ];
  return forbidsCyclesOf(model, ["po", "rf", "co", "fr"].map(anyPair));
}

/** Some one axiom forbids every cycle made of these kinds of edge. */
function forbidsCyclesOf(model: Axioms, edges: readonly Edge[]): boolean {
  return model.axioms.some(({ test, negated, node }) => {
    const isAcyclic =
      test === "acyclic" || (test === "irreflexive" && model.nodes[node]!.operation === "closure");
    return (
      !negated && isAcyclic && edges.every(([situation, pair]) => boundsOf(model, situation)(node)[0] & pair)
    );
  });
}

function compose(first: number, second: number): number {
  let pairs = 0;
  for (let way = 0; way < 8; way++) {
    const [from, via, to] = [way >> 2, (way >> 1) & 1, way & 1];
    if ((first >> (2 * from + via)) & (second >> (2 * via + to)) & 1) pairs |= 1 << (2 * from + to);
  }
  return pairs;
}

function boundsOf({ nodes }: Axioms, situation: Situation): (node: number) => Bounds {
  const known = new Map<number, Bounds>();
  const of = (id: number): Bounds => {
    if (!known.has(id)) {
      // While a recursive definition is being worked out, it may be anything.
      known.set(id, [0, ALL]);
      const [must, may] = compute(id);
      known.set(id, nodes[id]!.type === "set" ? [must & DIAGONAL, may & DIAGONAL] : [must, may]);
    }
    return known.get(id)!;
  };
  const compute = (id: number): Bounds => {
    const node = nodes[id]!;
    const [[leftMust, leftMay], [rightMust, rightMay]] = [0, 1].map((side) => {
      const operand = operandsOf(node)[side];
      return operand === undefined ? exactly(0) : of(operand);
    }) as [Bounds, Bounds];
    const product = (first: number, second: number): number => compose(compose(first, ALL), second);
    const inverse = (pairs: number): number => (pairs & DIAGONAL) | ((pairs & AB) << 1) | ((pairs & BA) >> 1);
    // Paths may pass through other events, so nothing can be ruled out of a sequence or a closure.
    switch (node.operation) {
      case "base":
        return situation[node.name] ?? [0, ALL];
      case "empty":
        return exactly(0);
      case "union":
        return [leftMust | rightMust, leftMay | rightMay];
      case "intersection":
        return [leftMust & rightMust, leftMay & rightMay];
      case "difference":
        return [leftMust & ~rightMay, leftMay & ~rightMust];
      case "complement":
        return [ALL & ~leftMay, ALL & ~leftMust];
      case "product":
        return [product(leftMust, rightMust), product(leftMay, rightMay)];
      case "inverse":
        return [inverse(leftMust), inverse(leftMay)];
      case "identity":
        return [leftMust, leftMay];
      case "sequence":
        return [compose(leftMust, rightMust), ALL];
      case "closure":
        return [leftMust | compose(leftMust, leftMust), ALL];
      case "recursive":
        return [leftMust, ALL];
      case "domain":
      case "range":
      case "order":
        return [0, ALL];
    }
  };
  return of;
}
