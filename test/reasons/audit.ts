import { permutations } from "../support/brute-force.js";

// Tests a reason, as JSON gives it, against every candidate execution of a straight-line program.
// It shares no code with the product. Event `i` loads into `ri`, stores `i + 1`, or does both.

const reads = ({ kind }) => kind === "Ld" || kind === "Swap";
const writes = ({ kind }) => kind === "St" || kind === "Swap";

function product(lists) {
  return lists.reduce((all, list) => all.flatMap((some) => list.map((item) => [...some, item])), [[]]);
}

/** Each with its relations as functions of two ids, and its final values by name. */
export function candidatesOf(events) {
  const ids = [...events.keys()];
  const storesTo = (address) => ids.filter((id) => writes(events[id]) && events[id].address === address);
  const sources = ids.map((id) =>
    reads(events[id]) ? [null, ...storesTo(events[id].address).filter((store) => store !== id)] : [undefined],
  );
  return product(sources).flatMap((source) =>
    product(["a", "b"].map((address) => permutations(storesTo(address)))).map(([a, b]) => {
      const order = [...a, ...b];
      const loc = (x, y) => events[x].address !== undefined && events[x].address === events[y].address;
      const co = (x, y) => loc(x, y) && order.includes(x) && order.indexOf(x) < order.indexOf(y);
      const value = (store) => (store ?? -1) + 1;
      return {
        ...{ ids, events, source, loc, co },
        po: (x, y) => x < y && events[x].thread === events[y].thread,
        rf: (x, y) => source[y] === x,
        fr: (x, y) =>
          x !== y &&
          reads(events[x]) &&
          writes(events[y]) &&
          loc(x, y) &&
          (source[x] === null || co(source[x], y)),
        final: {
          ...Object.fromEntries(
            ids.filter((id) => reads(events[id])).map((id) => [`r${id}`, value(source[id])]),
          ),
          ...{ a: value(a.at(-1)), b: value(b.at(-1)) },
        },
      };
    }),
  );
}

export function isAcyclic(ids, ...relations) {
  const first = ids.find((y) => !ids.some((x) => relations.some((holds) => holds(x, y))));
  return first === undefined
    ? ids.length === 0
    : isAcyclic(
        ids.filter((id) => id !== first),
        ...relations,
      );
}

export const isCoherent = ({ ids, po, loc, rf, co, fr }) =>
  isAcyclic(ids, (x, y) => po(x, y) && loc(x, y), rf, co, fr);

/** The paper's axioms with only these pairs kept, tried on every memory order that starts with `placed`. */
export function fitsMemoryOrder(candidate, kept, placed = []) {
  const { ids, events, source, po, co, loc } = candidate;
  if (placed.length < ids.length) {
    const waits = (y) =>
      ids.some((x) => !placed.includes(x) && (co(x, y) || kept.some(([f, t]) => f === x && t === y)));
    return ids.some(
      (id) => !placed.includes(id) && !waits(id) && fitsMemoryOrder(candidate, kept, [...placed, id]),
    );
  }
  const mo = (x, y) => placed.indexOf(x) < placed.indexOf(y);
  return ids
    .filter((id) => reads(events[id]))
    .every((load) => {
      const youngest = placed.findLast(
        (id) => writes(events[id]) && loc(id, load) && (mo(id, load) || po(id, load)),
      );
      return (
        (youngest ?? null) === source[load] &&
        (events[load].kind === "Ld" || youngest === undefined || mo(youngest, load))
      );
    });
}

/**
 * What is wrong with the reason, if anything. `candidates` are those with the outcome, `grounds` what the reason lists,
 * and `model` says whether a candidate meets some grounds, has an edge, and breaks a cycle's axiom.
 */
export function audit({ cycles, exhaustive, given = "" }, grounds, candidates, model) {
  if (candidates.some((candidate) => model.meets(candidate, grounds))) return "it does not suffice";
  const isNeeded = (_, index) =>
    candidates.some((candidate) => model.meets(candidate, grounds.toSpliced(index, 1)));
  if (!grounds.every(isNeeded)) return "it is not minimal";

  const has = (candidate, cycle) =>
    cycle.edges.every((edge) => model.hasEdge(candidate, edge, grounds)) &&
    model.breaks(candidate, cycle, grounds);
  for (const cycle of cycles) {
    const { edges, readsFrom, coherence } = cycle;
    if (edges.length === 0 || edges.some(({ from }, index) => from !== edges.at(index - 1).to))
      return "a cycle is open";
    const shown = candidates.find(
      ({ source, co }) =>
        readsFrom.every(({ load, store }) => source[load] === store) &&
        coherence.every(({ stores }) => stores.slice(1).every((store, index) => co(stores[index], store))),
    );
    if (!shown || !has(shown, cycle)) return "a cycle is not in its execution";
  }
  const cases = given.includes("break coherence") ? candidates.filter(isCoherent) : candidates;
  if (exhaustive && !cases.every((candidate) => cycles.some((cycle) => has(candidate, cycle))))
    return "it does not cover";
  return undefined;
}
