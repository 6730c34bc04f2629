/** The table in which Emscripten's glue code looks up most calls within Z3. Z3 never changes it. */
export interface FunctionTable {
  readonly length: number;
  /** A WebAssembly function's `name` is its index in the module. */
  get(slot: number): (() => void) | null;
}

/**
 * Where `sat::solver::log_stats` is in the build of z3-solver 5.2.0. It only formats a line of the verbose log, but it
 * does so twice a check, and no setting turns that off. A test holds these numbers to the build's own names.
 */
export const LOGGER = { tableLength: 23781, slot: 8362, name: "14223" } as const;

/**
 * What the glue code is given as its table: a view that remembers each entry, and has an empty function for the
 * logger. Any other build of Z3 gets its own table as it is, which is slower and gives the same answers.
 */
export function quickerView(table: FunctionTable): FunctionTable {
  if (table.length !== LOGGER.tableLength || table.get(LOGGER.slot)?.name !== LOGGER.name) return table;
  const entries = new Array<ReturnType<FunctionTable["get"]>>(table.length).fill(null);
  entries[LOGGER.slot] = () => {};
  return { length: table.length, get: (slot) => (entries[slot] ??= table.get(slot)) };
}
