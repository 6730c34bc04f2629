// What the writers of random tests and models share.
import { formatTable } from "../dist/text/thread-table.js";

export const words = (text) => text.split(" ");

/** Mulberry32: whole numbers below a bound, the same for the same case of the same run. */
export function randomFrom(run, index) {
  let seed = run * 100_003 + index;
  return (bound) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
  };
}

export const pickerOf = (random) => (items) => items[random(items.length)];

/** A test in assembly, from the cells of each thread. */
export function assemblyTest(dialect, name, initial, threads, clauses) {
  const table = formatTable(threads.map((cells, thread) => [`P${thread}`, ...cells]));
  return [`${dialect} ${name}`, `{ ${initial} }`, ...table, clauses].join("\n");
}
