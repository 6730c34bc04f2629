import { shortCycles } from "../../execution/graph.js";
import { FALSE, not, TRUE, type Circuit, type Edge, type Literal } from "./circuit.js";

/** Past this many clauses, it is faster to rule out only the cycles that the solver comes up with. */
const MOST_SHORTCUTS = 150_000;

interface Removal {
  readonly vertex: number;
  readonly sources: readonly number[];
  readonly targets: readonly number[];
}

/**
 * Says in clauses that the present edges have no cycle, by vertex elimination (Rankooh and Rintanen, 2022):
 * each vertex in turn is replaced by shortcuts past it, and no shortcut may be a loop. A sparse graph needs
 * far fewer clauses than transitivity would. Returns false if the graph is too dense, and needs `forbidCycles`.
 */
export function requireAcyclic(circuit: Circuit, edges: readonly Edge[]): boolean {
  const size = sizeOf(edges);
  const removals = eliminationOrder(edges, size);
  if (!removals) {
    forbidCyclesOfTwo(circuit, edges, size);
    return false;
  }

  // For each pair, the ways to get from one to the other, in a flat list with two literals for each way.
  const ways = new Map<number, Literal[]>();
  const addWay = (from: number, to: number, first: Literal, second: Literal): void => {
    if (first === FALSE || second === FALSE || first === not(second)) return;
    if (from === to) return circuit.require([not(first), not(second)]);
    const known = ways.get(from * size + to);
    if (!known || (first === TRUE && second === TRUE)) ways.set(from * size + to, [first, second]);
    else if (known[0] !== TRUE || known[1] !== TRUE) known.push(first, second);
  };
  const reaches = (from: number, to: number): Literal => {
    const known = ways.get(from * size + to);
    if (!known) return FALSE;
    if (known.length === 2 && known.includes(TRUE)) return circuit.and(known[0]!, known[1]!);
    const literal = circuit.variable();
    for (let index = 0; index < known.length; index += 2) {
      circuit.require([not(known[index]!), not(known[index + 1]!), literal]);
    }
    return literal;
  };

  for (const { from, to, literal } of edges) addWay(from, to, literal, TRUE);
  for (const { vertex, sources, targets } of removals) {
    const leaving = targets.map((target) => reaches(vertex, target));
    for (const source of sources) {
      const entering = reaches(source, vertex);
      targets.forEach((target, index) => addWay(source, target, entering, leaving[index]!));
    }
  }
  return true;
}

/** For a graph that is too dense: rules out some cycles among the edges that are present. False if they have none. */
export function forbidCycles(
  circuit: Circuit,
  edges: readonly Edge[],
  isTrue: (literal: Literal) => boolean,
): boolean {
  const cycles = shortCycles(
    sizeOf(edges),
    edges.filter(({ literal }) => isTrue(literal)),
  );
  for (const cycle of cycles) circuit.require(cycle.map(({ literal }) => not(literal)));
  return cycles.length > 0;
}

/** These are too many to find a few at a time, and few enough to state. */
function forbidCyclesOfTwo(circuit: Circuit, edges: readonly Edge[], size: number): void {
  const earlier = new Map<number, Literal[]>();
  for (const { from, to, literal } of edges) {
    for (const back of earlier.get(to * size + from) ?? [])
      if (back !== not(literal)) circuit.require([not(literal), not(back)]);
    earlier.set(from * size + to, [...(earlier.get(from * size + to) ?? []), literal]);
  }
}

function sizeOf(edges: readonly Edge[]): number {
  return edges.reduce((most, { from, to }) => Math.max(most, from + 1, to + 1), 0);
}

/** Takes the vertex that needs the fewest shortcuts first. */
function eliminationOrder(edges: readonly Edge[], size: number): Removal[] | undefined {
  const sources = Array.from({ length: size }, () => new Set<number>());
  const targets = Array.from({ length: size }, () => new Set<number>());
  const link = (from: number, to: number): void => {
    if (from === to) return;
    targets[from]!.add(to);
    sources[to]!.add(from);
  };
  for (const { from, to, literal } of edges) if (literal !== FALSE) link(from, to);

  const cost = (vertex: number): number => sources[vertex]!.size * targets[vertex]!.size;
  const left = Array.from({ length: size }, (_, vertex) => vertex);
  const removals: Removal[] = [];
  let shortcuts = 0;
  while (left.length > 0) {
    let best = 0;
    for (let index = 1; index < left.length && cost(left[best]!) > 1; index++)
      if (cost(left[index]!) < cost(left[best]!)) best = index;
    const vertex = left.splice(best, 1)[0]!;
    const removal = { vertex, sources: [...sources[vertex]!], targets: [...targets[vertex]!] };
    shortcuts += cost(vertex);
    if (shortcuts > MOST_SHORTCUTS) return undefined;
    if (cost(vertex) > 0) removals.push(removal);
    for (const target of removal.targets) sources[target]!.delete(vertex);
    for (const source of removal.sources) {
      targets[source]!.delete(vertex);
      for (const target of removal.targets) link(source, target);
    }
  }
  return removals;
}
