import { distance } from "fastest-levenshtein";

/** `; did you mean "x"?` for the nearest of `names`, or nothing if none is near. */
export function suggestion(typed: string, names: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.min(3, Math.floor(typed.length / 2))) + 1;
  for (const name of names) {
    if (Math.abs(name.length - typed.length) >= bestDistance) continue;
    const found = distance(typed.toLowerCase(), name.toLowerCase());
    if (found < bestDistance) [best, bestDistance] = [name, found];
  }
  return best === undefined ? "" : `; did you mean "${best}"?`;
}
