export interface Link {
  readonly from: number;
  readonly to: number;
}

function bySource<L extends Link>(size: number, links: readonly L[]): L[][] {
  const leaving: L[][] = [];
  while (leaving.length < size) leaving.push([]);
  for (const link of links) leaving[link.from]!.push(link);
  return leaving;
}

/**
 * The vertices in an order that follows every link, or nothing if there is a cycle.
 * Among those that may come next, it takes one that `prefer` accepts, if there is one.
 */
export function topologicalOrder(
  size: number,
  links: readonly Link[],
  prefer: (vertex: number, placed: Uint8Array) => boolean = () => true,
): number[] | undefined {
  const leaving = bySource(size, links);
  const waitingFor = new Int32Array(size);
  for (const { to } of links) waitingFor[to]!++;
  const ready: number[] = [];
  waitingFor.forEach((count, vertex) => count === 0 && ready.push(vertex));
  const placed = new Uint8Array(size);
  const order: number[] = [];
  while (ready.length > 0) {
    const index = Math.max(
      0,
      ready.findIndex((vertex) => prefer(vertex, placed)),
    );
    const vertex = ready.splice(index, 1)[0]!;
    placed[vertex] = 1;
    order.push(vertex);
    for (const { to } of leaving[vertex]!) if (--waitingFor[to]! === 0) ready.push(to);
  }
  return order.length === size ? order : undefined;
}

function search<L extends Link>(leaving: readonly L[][], start: number, goal: number): L[] | undefined {
  const reachedBy = new Map<number, L | undefined>([[start, undefined]]);
  for (const vertex of reachedBy.keys()) {
    for (const link of leaving[vertex]!) {
      if (link.to === goal) {
        const path = [link];
        for (let back = reachedBy.get(vertex); back; back = reachedBy.get(back.from)) path.push(back);
        return path.reverse();
      }
      if (!reachedBy.has(link.to)) reachedBy.set(link.to, link);
    }
  }
  return undefined;
}

/** At least one link long. */
export function shortestPath<L extends Link>(
  size: number,
  links: readonly L[],
  from: number,
  to: number,
): L[] | undefined {
  return search(bySource(size, links), from, to);
}

/** A graph that keeps only the vertices that lead to a cycle, so that a search from any other ends at once. */
class CyclicPart<L extends Link> {
  readonly leaving: L[][];
  private readonly sources: number[][];
  private readonly waysOn: number[];

  constructor(size: number, links: readonly L[]) {
    this.leaving = bySource(size, links);
    this.waysOn = this.leaving.map(({ length }) => length);
    this.sources = this.leaving.map(() => []);
    for (const { from, to } of links) this.sources[to]!.push(from);
    this.waysOn.forEach((count, vertex) => count === 0 && this.remove(vertex));
  }

  remove(first: number): void {
    const removed = [first];
    for (const vertex of removed) {
      this.leaving[vertex] = [];
      for (const source of this.sources[vertex]!.splice(0))
        if (--this.waysOn[source]! === 0) removed.push(source);
    }
  }
}

/** It starts at its lowest vertex. */
export function shortestCycle<L extends Link>(size: number, links: readonly L[]): L[] | undefined {
  const graph = new CyclicPart(size, links);
  let best: L[] | undefined;
  for (let vertex = 0; vertex < size; vertex++) {
    const cycle = search(graph.leaving, vertex, vertex);
    if (cycle && (!best || cycle.length < best.length)) best = cycle;
    // Every cycle through this vertex has now been considered.
    graph.remove(vertex);
  }
  return best;
}

/** Short cycles that together pass through every vertex that is on one. */
export function shortCycles<L extends Link>(size: number, links: readonly L[]): L[][] {
  const graph = new CyclicPart(size, links);
  const passed = new Set<number>();
  const cycles: L[][] = [];
  for (let vertex = 0; vertex < size; vertex++) {
    if (passed.has(vertex)) continue;
    const cycle = search(graph.leaving, vertex, vertex);
    if (cycle) cycles.push(cycle);
    else graph.remove(vertex);
    for (const { from } of cycle ?? []) passed.add(from);
  }
  return cycles;
}
