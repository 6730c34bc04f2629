/** A smallest set that has a member of each of `sets`, given that none has fewer than `atLeast`. */
function smallestHittingSet<T>(sets: readonly (readonly T[])[], atLeast: number): T[] {
  const search = (open: readonly (readonly T[])[], budget: number): T[] | undefined => {
    const [smallest] = open;
    if (!smallest) return [];
    if (disjointCount(open) > budget) return undefined;
    for (const member of smallest) {
      const rest = search(
        open.filter((set) => !set.includes(member)),
        budget - 1,
      );
      if (rest) return [member, ...rest];
    }
    return undefined;
  };
  const bySize = sets.toSorted((first, second) => first.length - second.length);
  for (let budget = atLeast; ; budget++) {
    const found = search(bySize, budget);
    if (found) return found;
  }
}

/** Sets that share nothing each need a member of their own. */
function disjointCount<T>(sets: readonly (readonly T[])[]): number {
  const used = new Set<T>();
  let count = 0;
  for (const set of sets) {
    if (set.some((member) => used.has(member))) continue;
    for (const member of set) used.add(member);
    count++;
  }
  return count;
}

/**
 * A smallest subset of `candidates` that suffices, given that all of them do. Each subset that fails is grown as far
 * as it still fails; any answer must then take something from outside it. If more can hurt, it may not be smallest.
 */
export function smallestSufficient<T>(
  candidates: readonly T[],
  suffices: (chosen: readonly T[]) => boolean,
): T[] {
  const needs: T[][] = [];
  for (let chosen: T[] = []; ; chosen = smallestHittingSet(needs, chosen.length)) {
    if (suffices(chosen)) return chosen;
    const failing = [...chosen];
    const grow = (more: readonly T[]): void => {
      if (!suffices([...failing, ...more])) failing.push(...more);
      else if (more.length > 1)
        for (const half of [more.slice(0, more.length >> 1), more.slice(more.length >> 1)]) grow(half);
    };
    grow(candidates.filter((candidate) => !chosen.includes(candidate)));
    needs.push(candidates.filter((candidate) => !failing.includes(candidate)));
  }
}
