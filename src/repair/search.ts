import type { Program } from "../program/program.js";
import { cheapestSufficient, type Prices } from "./hitting-set.js";
import type { Menu } from "./menu.js";
import { inProgramOrder, placementsIn, withFences, type Placement } from "./placements.js";
import { failureOf, type Trials } from "./trials.js";

/** The number of fences comes first, and then the loops that they are inside. */
const PRICES: Prices<Placement> = {
  costOf: (chosen) => chosen.reduce((cost, { depth }) => cost + 2 ** 20 + depth, 0),
  groupOf: (placement) => placement,
};

/** The fewest fences that repair the program, or nothing if none do. `offer` gets each repair that is found on the way. */
export function fewestFences(
  program: Program,
  menu: Menu,
  trials: Trials,
  offer: (placements: readonly Placement[]) => void,
): Placement[] | undefined {
  const { costOf } = PRICES;
  const fenced = (chosen: readonly Placement[]): Program => withFences(program, chosen);
  const repairs = (chosen: readonly Placement[]): boolean => trials.repairs(fenced(chosen));
  if (repairs([])) return [];
  const usual = placementsIn(program, menu.strongest, false);
  const all = menu.all ? placementsIn(program, menu.all, true) : usual;
  const lastResort = menu.lastResort ? placementsIn(program, menu.lastResort, true) : usual;
  let best: readonly Placement[] | undefined;
  const consider = (chosen: readonly Placement[]): void => {
    if ((!best || costOf(chosen) < costOf(best)) && repairs(chosen)) offer((best = inProgramOrder(chosen)));
  };
  let isSettled = menu.isMonotone;
  for (const candidates of new Set([usual, all, lastResort])) {
    if (best && (candidates === lastResort || (best.length === 1 && best[0]!.depth === 0))) continue;
    const found = cheapestSufficient(candidates, failureOf(trials, fenced), PRICES, consider);
    if (found && !repairs(found)) isSettled = false;
    else if (found) consider(found);
  }
  // Sets as large as the best can only do better if it has a fence in a loop.
  const largest = (): number =>
    !best ? all.length : best.length - Number(best.every(({ depth }) => depth === 0));
  for (let size = 1; !isSettled && size <= largest(); size++) {
    for (const chosen of subsets(all, size)) {
      consider(chosen);
      if (size > largest()) break;
    }
  }
  return best && weakened(best, menu, repairs);
}

function weakened(
  found: readonly Placement[],
  { strongest, weaker }: Menu,
  repairs: (chosen: readonly Placement[]) => boolean,
): Placement[] {
  let chosen = [...found];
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
