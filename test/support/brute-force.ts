import fc from "fast-check";
import { CLASSES } from "../../src/models/table/table.js";
import { litmusText } from "./litmus.js";

// Straight-line programs of constants, small enough to try every execution of. Shares nothing with the solver.

const instruction = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({ kind: fc.constantFrom("Ld", "St"), address: fc.constantFrom("a", "b") }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom("Commit", "Reconcile") }) },
);

/** Events, thread by thread. Event `i` loads into `ri` or stores `i + 1`. */
export const smallEvents = fc
  .array(fc.array(instruction, { minLength: 2, maxLength: 3 }), { minLength: 2, maxLength: 2 })
  .map((threads) =>
    threads.flatMap((code, thread) => code.map((event, instruction) => ({ ...event, thread, instruction }))),
  );

export const anyTable = fc
  .array(fc.constantFrom(true, [], ["same-address"]), { minLength: 16, maxLength: 16 })
  .map((cells) => {
    const cell = (row, column) =>
      row < 2 && column < 2 ? cells[4 * row + column] : cells[4 * row + column] === true || [];
    const rows = CLASSES.map((name, row) => [
      name,
      Object.fromEntries(CLASSES.map((other, column) => [other, cell(row, column)])),
    ]);
    return { kind: "table", name: "random", order: Object.fromEntries(rows) };
  });

export function textOf(events, condition = "true") {
  const cell = ({ kind, address }, id) =>
    `I${id}: ${kind === "Ld" ? `r${id} = Ld ${address}` : kind === "St" ? `St ${address} ${id + 1}` : kind}`;
  const threads = [0, 1].map((thread) =>
    events.flatMap((event, id) => (event.thread === thread ? cell(event, id) : [])).join(";"),
  );
  const registers = events.flatMap(({ kind, thread }, id) => (kind === "Ld" ? `${thread}:r${id}` : []));
  return litmusText(threads, condition, { init: "a=0; b=0;" }).replace(
    "exists",
    `locations [${[...registers, "a", "b"].join("; ")}]\nexists`,
  );
}

export function permutations(items) {
  if (items.length === 0) return [[]];
  return items.flatMap((item, index) =>
    permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]),
  );
}

/** `sourceOf` gives a load's store and `lastOf` an address's last one, or undefined for the initial value. */
export function stateText(events, sourceOf, lastOf) {
  const value = (store) => (store === undefined ? 0 : store + 1);
  const registers = events.flatMap(({ kind, thread }, id) =>
    kind === "Ld" ? `${thread}:r${id}=${value(sourceOf(id))}` : [],
  );
  return [...registers, ...["a", "b"].map((address) => `${address}=${value(lastOf(address))}`)].join(" ");
}

/** The paper's axioms, tried on every total order. */
export function statesByMemoryOrder(events, order) {
  const ids = [...events.keys()];
  const po = (x, y) => x < y && events[x].thread === events[y].thread;
  const states = new Set();
  for (const mo of permutations(ids)) {
    const before = (x, y) => mo.indexOf(x) < mo.indexOf(y);
    if (ids.some((x) => ids.some((y) => po(x, y) && order(x, y) && !before(x, y)))) continue;
    const stores = (address) => mo.filter((id) => events[id].kind === "St" && events[id].address === address);
    const sourceOf = (load) =>
      stores(events[load].address).findLast((store) => before(store, load) || po(store, load));
    states.add(stateText(events, sourceOf, (address) => stores(address).at(-1)));
  }
  return [...states].sort();
}
