import { readFileSync } from "node:fs";
import { withOutcome } from "../../src/arch/litmus.js";
import { parseLitmus, type LitmusTest, type Options } from "../../src/questions/options.js";
import { outcomes } from "../../src/questions/outcomes.js";
import { stateOfProgram } from "../litmus/support.js";

export const CATALOGUE = new URL("../../litmus/c/", import.meta.url);

export function catalogued(name: string): LitmusTest {
  return parseLitmus(readFileSync(new URL(`${name}.litmus`, CATALOGUE)));
}

/** A test over the atomics `x` and `y` and the plain `d`. `load(x, acquire)` and the like are spelt out. */
export function cTest(threads: readonly string[], outcome: string): LitmusTest {
  const spelt = (body: string): string =>
    body
      .replace(/\b(load|store|exchange|fetch_\w+|compare_exchange_\w+)\(/g, "atomic_$1_explicit(")
      .replaceAll("fence(", "atomic_thread_fence(")
      .replace(/\b(relaxed|consume|acquire|release|acq_rel|seq_cst)\b/g, "memory_order_$1");
  const functions = threads.map(
    (body, number) => `P${number}(atomic_int* x, atomic_int* y, int* d) { ${spelt(body)} }`,
  );
  return parseLitmus(`C T\n${functions.join("\n")}\nexists (${outcome})`);
}

/** Each final state as its values alone, which a renaming of the locals leaves as they are. */
export async function statesOf(test: LitmusTest, options: Options): Promise<string[]> {
  const { states, limit } = await outcomes(test, options);
  if (limit) throw new Error(limit);
  return states.map((state) => Object.values(state).join());
}

/** A .c file whose one thread runs `body`. */
export function inThread(globals: string, body: string): string {
  return `${globals}\nvoid *worker(void *arg) {\n${body}\n}\nint main(void) { pthread_t t; pthread_create(&t, NULL, worker, NULL); }`;
}

/** The final values of some variables of a .c file, as `a=1 b=2`. */
export function globalsOf(source: string, ...names: string[]): string {
  return stateOfProgram(withOutcome(parseLitmus(source, "t.c"), names.map((name) => `${name}=0`).join()));
}
