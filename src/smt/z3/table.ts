/** The table through which the glue code makes most calls within Z3. It never changes. */
export interface FunctionTable {
  readonly length: number;
  /** A WebAssembly function's `name` is its index in the module. */
  get(index: number): (() => void) | null;
}

declare const WebAssembly: { Module: { customSections(compiled: object, name: string): ArrayBuffer[] } };

/** Formats a line of the SAT core's verbose log twice a check, even with the log off. It does nothing else. */
export const LOGGER = "sat::solver::log_stats()";

/** Caches the table's entries, and leaves out the logger. */
export function tuneTable(table: FunctionTable, compiled: object): void {
  const logger = functionIndex(compiled, LOGGER)?.toString();
  const entry = table.get.bind(table);
  const lookUp: FunctionTable["get"] = (index) => {
    const found = entry(index);
    return found && found.name === logger ? () => {} : found;
  };
  const functions = new Array<ReturnType<typeof lookUp>>(table.length).fill(null);
  table.get = (index) => (functions[index] ??= lookUp(index));
}

/** In the module's `name` section, each ASCII name follows its function's index in LEB128 and its own length. */
export function functionIndex(compiled: object, name: string): number | undefined {
  const [section] = WebAssembly.Module.customSections(compiled, "name");
  const names = Buffer.from(section ?? new ArrayBuffer(0));
  let at = names.indexOf(String.fromCharCode(name.length) + name) - 1;
  if (at < 0) return undefined;
  let index = names[at]!;
  while (names[--at]! >= 0x80) index = index * 0x80 + (names[at]! & 0x7f);
  return index;
}
