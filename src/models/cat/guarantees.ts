import type { Guarantees } from "../guarantees.js";
import { baseNodesOf, signedReach, type CatModel, type CatNode } from "./cat-model.js";
import {
  AA,
  AB,
  AC,
  BA,
  BB,
  BC,
  boundsOf,
  CB,
  CC,
  exactly,
  product,
  withPaths,
  type Situation,
} from "./situations.js";

type Axioms = Pick<CatModel, "nodes" | "axioms">;

// Most situations have only the events a and b.
const [DIAGONAL, ALL] = [AA | BB, AA | AB | BA | BB];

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

const ANYWHERE: Situation = { ...LOAD_THEN_STORE, loc: [DIAGONAL, ALL] };
const OWN_STORE_READ = { ...inOneThread(BB, AA), rf: [AB, ALL] } as const;

/** A store, b, that depends on a load, a, and that a later load of the thread reads. */
function forwarded(dependency: string): Situation {
  const three = AA | BB | CC;
  const all = product(three, three);
  return {
    ...{
      _: exactly(three),
      IW: exactly(0),
      R: [AA | CC, three],
      W: [BB, three],
      loc: [three | BC | CB, all],
    },
    ...{
      po: exactly(AB | BC | AC),
      int: exactly(all),
      ext: exactly(0),
      rf: [BC, all],
      [dependency]: [AB, all],
    },
  };
}

/** Each way for a value to get from one read to another, but from an atomic to a later load of its thread, or against program order. */
const FLOWS: readonly Edge[] = [
  ...["addr", "data"].flatMap((dependency): Edge[] => [
    [{ ...ANYWHERE, [dependency]: [AB, ALL] }, AB],
    [forwarded(dependency), AC],
  ]),
  [{ ...ANYWHERE, R: exactly(DIAGONAL), W: [0, DIAGONAL], addr: [AB, ALL] }, AB],
  [ACROSS_THREADS, AB],
];

/** What can be shown from the axioms by looking at a few events at a time. A miss costs only speed. */
export function catGuarantees(model: Axioms): Guarantees {
  const axioms = model.axioms.filter(({ negated }) => !negated);
  const isRuledOut = (situation: Situation): boolean =>
    axioms.some(({ test, node }) => {
      const [must] = boundsOf(model, situation)(node);
      return (test === "empty" ? must : (test === "acyclic" ? withPaths(must) : must) & DIAGONAL) !== 0;
    });
  const forbidsCycles = (...edges: Edge[]): boolean => forbidsCyclesOf(model, edges);
  // A load of an earlier store in its own thread needs no edge: the loads and stores around it are in program order.
  const readsFrom = [
    [ACROSS_THREADS, AB],
    [FUTURE_READ, BA],
  ] as const;
  const noFutureReads = isRuledOut(FUTURE_READ);
  const noThinAir = forbidsCycles([ANYWHERE, AB], ...(noFutureReads ? [readsFrom[0]] : readsFrom));
  const flows: Edge[] = noFutureReads ? [...FLOWS] : [...FLOWS, [FUTURE_READ, BA]];
  const unsequenced: Edge = [UNSEQUENCED_READ, AB];
  const fromAtomicIn = (set: string): Edge => [
    { ...OWN_STORE_READ, R: exactly(DIAGONAL), [set]: [AA, DIAGONAL] },
    AB,
  ];
  const noThinAirIfAtomicsIn =
    noThinAir || !forbidsCycles(...flows)
      ? undefined
      : baseNodesOf(model.nodes, axioms)
          .filter(({ name, tag }) => tag && !tag.onFences && forbidsCycles(...flows, fromAtomicIn(name)))
          .map(({ name }) => name);
  const flowsMayTake = (edge: Edge): boolean =>
    !noThinAirIfAtomicsIn ||
    [[], ...noThinAirIfAtomicsIn.map((set) => [fromAtomicIn(set)])].every((more) =>
      forbidsCycles(...flows, edge, ...more),
    );
  return {
    noThinAir,
    noThinAirAtOneAddress: forbidsCycles([LOAD_THEN_STORE, AB], ...readsFrom),
    coversUnsequencedReads:
      forbidsCycles([noThinAir ? ANYWHERE : LOAD_THEN_STORE, AB], ...readsFrom, unsequenced) &&
      flowsMayTake(unsequenced),
    noThinAirIfAtomicsIn,
    coversBranches: flowsMayTake([{ ...ANYWHERE, ctrl: [AB, ALL] }, AB]),
    noFutureReads,
    storesInOrder: isRuledOut(inOneThread(0, DIAGONAL, "co")),
    ownStoresVisible: isRuledOut(inOneThread(BB, AA, "fr")),
  };
}

/** The tags by which an access can escape an order. Where no event has one, more may be shown. */
export function excusingTags({ nodes, axioms }: Axioms): string[] {
  const reached = signedReach(
    nodes,
    axioms.map(({ node, negated }) => 2 * node + Number(negated)),
  );
  return nodes.flatMap((node, id) =>
    node.operation === "base" &&
    node.tag &&
    !node.tag.onFences &&
    !node.tag.onInitialStores &&
    reached.has(2 * id + 1)
      ? node.name
      : [],
  );
}

/** For the executions in which these tags are on no event. */
export function catGuaranteesWithout({ nodes, axioms }: Axioms, tags: readonly string[]): Guarantees {
  const isAbsent = (node: CatNode): boolean => node.operation === "base" && tags.includes(node.name);
  return catGuarantees({
    axioms,
    nodes: nodes.map((node) => (isAbsent(node) ? { type: "set", operation: "empty" } : node)),
  });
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
    const hasPath = ([situation, pair]: Edge): boolean =>
      (withPaths(boundsOf(model, situation)(node)[0]) & pair) !== 0;
    return !negated && isAcyclic && edges.every(hasPath);
  });
}
