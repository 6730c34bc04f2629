import { isAccessOp, locationsOf, type AccessOp, type FenceKind, type Sketch } from "../../program/sketch.js";
import { freshValues, locationName, type Draft } from "../../litmus/draft.js";

export const ORDERS = {
  load: ["relaxed", "acquire", "seq_cst", "acquire", "seq_cst"],
  store: ["relaxed", "release", "seq_cst", "release", "seq_cst"],
  update: ["relaxed", "acquire", "release", "acq_rel", "seq_cst"],
} as const;

export const FENCE_ORDERS: Readonly<Record<FenceKind, string>> = {
  Commit: "release",
  Reconcile: "acquire",
  Fence: "seq_cst",
  FenceLL: "acq_rel",
  FenceSS: "seq_cst",
};

/**
 * The sketch as a C test. In some, the first location is plain data, and a thread touches it only once it has
 * read something from another thread: race-free programs that depend on synchronisation come from there.
 */
export function writeC(sketch: Sketch): Draft {
  const fresh = freshValues();
  const accesses = sketch.flat().filter(isAccessOp);
  const style = (accesses[0]?.flavour ?? 0) % 6;
  const canBePlain = accesses.every(({ kind, location }) => location !== 0 || kind === "Ld" || kind === "St");
  const isPlain = (location: number): boolean => style < 2 && canBePlain && location === 0;
  const registers: string[] = [];
  const expected: string[] = [];
  const cells = new Set<string>();

  const threads = sketch.map((ops, thread) => {
    const locals: string[] = [];
    const parameters = locationsOf([ops]).map(
      (location) => `${isPlain(location) ? "int" : "atomic_int"}* ${locationName(location)}`,
    );

    const statement = ({ kind, location, value, flavour = 0 }: AccessOp): string => {
      const name = locationName(location);
      const order = (orders: readonly string[]): string =>
        `memory_order_${style === 2 ? "seq_cst" : orders[flavour % orders.length]}`;
      const stored = kind === "Ld" ? "" : `${value ? `${locals.at(-1)} + ` : ""}${fresh(location)}`;
      if (kind !== "Ld") cells.add(name);
      if (kind === "St")
        return isPlain(location)
          ? `*${name} = ${stored};`
          : `atomic_store_explicit(${name}, ${stored}, ${order(ORDERS.store)});`;
      const local = `r${locals.length}`;
      locals.push(local);
      if (kind === "Ld")
        return `${local} = ${isPlain(location) ? `*${name}` : `atomic_load_explicit(${name}, ${order(ORDERS.load)})`};`;
      if (kind !== "Cas")
        return `${local} = atomic_${kind === "Swap" ? "exchange" : "fetch_add"}_explicit(${name}, ${stored}, ${order(ORDERS.update)});`;
      const own = `expected${expected.length}`;
      expected.push(own);
      parameters.push(`int* ${own}`);
      const failure = order(["relaxed", "acquire", "relaxed", "acquire", "seq_cst"]);
      return `${local} = atomic_compare_exchange_strong_explicit(${name}, ${own}, ${stored}, ${order(ORDERS.update)}, ${failure});`;
    };

    const lines: string[] = [];
    let depth = 1;
    const write = (line: string): number => lines.push("  ".repeat(depth) + line);
    for (const op of ops) {
      if (op.kind === "branch" || (isAccessOp(op) && isPlain(op.location) && locals.length > 0)) {
        write(`if (${locals.at(-1)} != 0) {`);
        depth++;
      }
      if (op.kind !== "branch")
        write(isAccessOp(op) ? statement(op) : `atomic_thread_fence(memory_order_${FENCE_ORDERS[op.kind]});`);
    }
    while (--depth > 0) write("}");
    registers.push(...locals.map((local) => `${thread}:${local}`));
    return [
      `P${thread}(${parameters.join(", ")}) {`,
      ...locals.map((local) => `  int ${local} = 0;`),
      ...lines,
      "}",
    ].join("\n");
  });
  return {
    dialect: "C",
    body: ["{ }", ...threads].join("\n"),
    observed: [...registers, ...[...cells].sort()],
  };
}
