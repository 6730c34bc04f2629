import type { Execution } from "./execution.js";
import type { Link } from "./graph.js";

export interface CommunicationLink extends Link {
  readonly relation: "rf" | "co" | "fr";
}

/**
 * What Ld-Val asks of the memory order, given each load's source and the order of each address's stores.
 * With `transitive` false, it leaves out the links that others imply.
 */
export function communicationLinks(
  { events, readsFrom, coherence }: Execution,
  transitive: boolean,
): CommunicationLink[] {
  const links: CommunicationLink[] = [];
  const linkTo = (from: number, stores: readonly number[], start: number, relation: "co" | "fr"): void => {
    const end = transitive ? stores.length : Math.min(stores.length, start + 1);
    for (let index = start; index < end; index++)
      if (stores[index] !== from) links.push({ from, to: stores[index]!, relation });
  };
  for (const [load, source] of readsFrom) {
    const { kind, thread, address } = events[load]!;
    const forwarded = source !== null && kind === "Ld" && source < load && events[source]!.thread === thread;
    if (source !== null && !forwarded) links.push({ from: source, to: load, relation: "rf" });
    const stores = coherence.get(address!) ?? [];
    linkTo(load, stores, source === null ? 0 : stores.indexOf(source) + 1, "fr");
  }
  for (const stores of coherence.values())
    stores.forEach((store, index) => linkTo(store, stores, index + 1, "co"));
  return links;
}
