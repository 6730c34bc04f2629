/** What a choice costs: the sum of what it costs in each group, which more members never lower. */
export interface Prices<T> {
  readonly costOf: (chosen: readonly T[]) => number;
  readonly groupOf: (member: T) => unknown;
}

/** Nothing if the choice suffices. Otherwise a quick test of whether another choice fails in the same way. */
export type Failure<Choice> = (chosen: Choice) => ((other: Choice) => boolean) | undefined;

/** A cheapest set that has a member of each of `sets`, if one costs less than `below`. None costs less than `atLeast`. */
function cheapestHittingSet<T>(
  sets: readonly (readonly T[])[],
  { costOf, groupOf }: Prices<T>,
  atLeast: number,
  below: number,
): T[] | undefined {
  const alone = new Map([...new Set(sets.flat())].map((member) => [member, costOf([member])]));
  /** Sets that share no group each need a member of their own. */
  const leastToAdd = (open: readonly (readonly T[])[], chosen: readonly T[]): number => {
    const used = new Set(chosen.map(groupOf));
    let least = 0;
    for (const set of open) {
      if (set.some((member) => used.has(groupOf(member)))) continue;
      for (const member of set) used.add(groupOf(member));
      least += set.length > 0 ? alone.get(set[0]!)! : Infinity;
    }
    return least;
  };
  let best: T[] | undefined;
  const search = (sets: readonly (readonly T[])[], chosen: T[]): void => {
    let open = sets.toSorted((first, second) => first.length - second.length);
    const cost = costOf(chosen);
    if (below <= atLeast || cost + leastToAdd(open, chosen) >= below) return;
    if (open.length === 0) [best, below] = [chosen, cost];
    for (const member of open[0] ?? []) {
      search(
        open.filter((set) => !set.includes(member)),
        [...chosen, member],
      );
      open = open.map((set) => set.filter((other) => other !== member));
    }
  };
  search(
    sets.map((set) => set.toSorted((first, second) => alone.get(first)! - alone.get(second)!)),
    [],
  );
  return best;
}

/**
 * A cheapest subset of `candidates` that suffices, or nothing if all of them fail. Each subset that fails is grown as
 * far as it still fails; any answer must then take something from outside it. If more can hurt, it may not be cheapest.
 * A greedy search comes first, so that `offer` soon gets a subset that suffices.
 */
export function cheapestSufficient<T>(
  candidates: readonly T[],
  failure: Failure<readonly T[]>,
  prices: Prices<T>,
  offer: (chosen: readonly T[]) => void,
): T[] | undefined {
  const { costOf } = prices;
  const needs: T[][] = [];
  const suffices = (chosen: readonly T[]): boolean => {
    const fails = failure(chosen);
    if (!fails) return true;
    const failing = new Set(chosen);
    const grow = (more: readonly T[]): void => {
      if (fails([...failing, ...more])) for (const member of more) failing.add(member);
      else if (more.length > 1)
        for (const half of [more.slice(0, more.length >> 1), more.slice(more.length >> 1)]) grow(half);
    };
    // The dearest go first, so that where it takes two to mend the failure, the cheaper one is what is left.
    grow(
      candidates.filter((it) => !failing.has(it)).sort((first, second) => costOf([second]) - costOf([first])),
    );
    needs.push(candidates.filter((candidate) => !failing.has(candidate)));
    return false;
  };

  let greedy: T[] = [];
  while (!suffices(greedy)) {
    const costWith = (member: T): number => costOf([...greedy, member]);
    const [cheapest] = needs.at(-1)!.toSorted((first, second) => costWith(first) - costWith(second));
    if (cheapest === undefined) return undefined;
    greedy.push(cheapest);
    for (const member of greedy) {
      const others = greedy.filter((other) => other !== member);
      if (needs.every((need) => others.some((other) => need.includes(other)))) greedy = others;
    }
  }
  offer(greedy);
  for (let atLeast = 0; ;) {
    const chosen = cheapestHittingSet(needs, prices, atLeast, costOf(greedy));
    if (!chosen || suffices(chosen)) return chosen ?? greedy;
    atLeast = costOf(chosen);
  }
}
