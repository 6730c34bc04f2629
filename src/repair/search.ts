import type { Program } from "../program/program.js";
import { smallestSufficient } from "./hitting-set.js";
import type { Menu } from "./menu.js";
import { inProgramOrder, placementsIn, type Placement } from "./placements.js";

export interface Trials {
  /** No run has the outcome. */
  readonly forbids: (placements: readonly Placement[]) => boolean;
  /** And that is not just because no run is left at all. */
  readonly repairs: (placements: readonly Placement[]) => boolean;
}

/**
 * The fewest fences that repair the program, or nothing if none do. A model whose fences can also allow more takes
 * a long search, so `offer` gets each repair that is found before it.
 */
export function fewestFences(
  program: Program,
  menu: Menu,
  { forbids, repairs }: Trials,
  offer: (placements: readonly Placement[]) => void,
): Placement[] | undefined {
  if (repairs([])) return [];
  const usual = placementsIn(program, menu.strongest, false);
  const all = menu.all ? placementsIn(program, menu.all, true) : usual;
  const lastResort = menu.lastResort ? placementsIn(program, menu.lastResort, true) : usual;
  let best: Placement[] | undefined;
  let isSettled = menu.isMonotone;
  for (const candidates of new Set([usual, all, lastResort])) {
    if (best?.length === 1 || (best && candidates === lastResort) || !forbids(candidates)) continue;
    const found = smallestSufficient(candidates, forbids);
    if (!repairs(found)) isSettled = false;
    else if (!best || found.length < best.length) {
      best = weakened(found, menu, repairs);
      if (menu.all) offer(best);
    }
  }
  for (let size = 1; !isSettled && size < (best?.length ?? all.length + 1); size++) {
    for (const chosen of subsets(all, size)) if (repairs(chosen)) return weakened(chosen, menu, repairs);
  }
  return best;
}

function weakened(
  found: readonly Placement[],
  { strongest, weaker }: Menu,
  repairs: Trials["repairs"],
): Placement[] {
  let chosen = inProgramOrder(found);
  for (const [index, placement] of chosen.entries()) {
    if (!strongest.includes(placement.fence)) continue;
    chosen = weaker.map((fence) => chosen.with(index, { ...placement, fence })).find(repairs) ?? chosen;
  }
  return chosen;
}

function* subsets<T>(items: readonly T[], size: number, from: number = 0): Generator<T[], void, void> {
  if (size === 0) return yield [];
  for (let index = from; index + size <= items.length; index++)
    for (const rest of subsets(items, size - 1, index + 1)) yield [items[index]!, ...rest];
}
