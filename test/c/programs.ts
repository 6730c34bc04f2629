import fc from "fast-check";
import { LOAD_ORDERS, MEMORY_ORDERS, STORE_ORDERS } from "../../src/arch/c/vocabulary.js";

const KINDS = [
  "load",
  "load",
  "load",
  "store",
  "store",
  "store",
  "exchange",
  "fetch_add",
  "strong",
  "weak",
] as const;

/** Half of the orders are seq_cst, whose rules need the most events to matter. */
const order = (orders: readonly string[]): fc.Arbitrary<string> =>
  fc.oneof(fc.constant("seq_cst"), fc.constantFrom(...orders)).map((name) => `memory_order_${name}`);

const access = fc.record({
  kind: fc.constantFrom(...KINDS),
  load: order(LOAD_ORDERS),
  store: order(STORE_ORDERS),
  update: order(MEMORY_ORDERS),
  expected: fc.nat(1),
  fence: fc.option(order(MEMORY_ORDERS), { freq: 2 }),
  staysPut: fc.nat(5).map((roll) => roll === 0),
});
type Access = typeof access extends fc.Arbitrary<infer T> ? T : never;

function statement(
  { kind, load, store, update, expected }: Access,
  at: string,
  local: string,
  value: number,
): string {
  if (kind === "store") return `atomic_store_explicit(${at}, ${value}, ${store});`;
  if (kind === "load") return `int ${local} = atomic_load_explicit(${at}, ${load});`;
  if (kind === "exchange" || kind === "fetch_add")
    return `int ${local} = atomic_${kind}_explicit(${at}, ${value}, ${update});`;
  return `int ${local} = ${expected}; atomic_compare_exchange_${kind}_explicit(${at}, &${local}, ${value}, ${update}, ${load});`;
}

/** C tests of atomics alone, so free of races. Each thread starts where the one before ended, which makes a cycle. */
export const atomicPrograms: fc.Arbitrary<string> = fc
  .array(fc.array(access, { minLength: 1, maxLength: 3 }), { minLength: 2, maxLength: 4 })
  .filter((threads) => threads.flat().length >= 4 && threads.flat().length <= 7)
  .map((threads) => {
    const moves = threads.flatMap((accesses) => accesses.slice(1)).filter(({ staysPut }) => !staysPut);
    const locations = ["x", "y", "z"].slice(0, Math.max(1, moves.length));
    const observed = [...locations];
    let [place, value] = [0, 0];
    const functions = threads.map((accesses, thread) => {
      const lines = accesses.flatMap((next, index) => {
        if (index > 0 && !next.staysPut) place++;
        if (next.kind !== "store") observed.push(`${thread}:v${index}`);
        const fence = index > 0 && next.fence ? [`atomic_thread_fence(${next.fence});`] : [];
        return [...fence, statement(next, locations[place % locations.length]!, `v${index}`, ++value)];
      });
      return `P${thread}(${locations.map((name) => `atomic_int* ${name}`).join(", ")}) {\n  ${lines.join("\n  ")}\n}`;
    });
    return `C Random\n{ }\n${functions.join("\n")}\nlocations [${observed.join("; ")}]\n`;
  });
