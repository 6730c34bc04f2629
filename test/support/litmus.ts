import { Source } from "../../src/text/source.js";
import { modelOfFile } from "../../src/arch/models.js";
import { searchIn } from "../../src/models/cat/includes.js";
import { loadModel, outcomes, parseLitmus } from "../../src/index.js";
import { formatTable } from "../../src/text/thread-table.js";

/** A litmus file from each thread's instructions, which are separated by semicolons. */
export function litmusText(threads, condition, { dialect = "WMM", init = "", name = "test" } = {}) {
  const columns = threads.map((code, index) => [`P${index}`, ...code.split(";").map((cell) => cell.trim())]);
  return [`${dialect} ${name}`, `{ ${init} }`, ...formatTable(columns), `exists (${condition})`, ""].join(
    "\n",
  );
}

const hash = Array.from({ length: 300 }, (_, round) => `r2 = (r2 * r2 + ${round}) ^ (r2 >> 29)`).join(";");
/** Where values may come out of thin air, the solver would have to invert a hash. */
export const ENDLESS = litmusText(
  [`r1 = Ld a; St b r1; r2 = r1; ${hash}`, "r3 = Ld b; St a r3"],
  "r2=987654321987",
);

export const wmmTest = (threads, condition, init = "") =>
  parseLitmus(litmusText(threads, condition, { init }));

/** In every thread, s1, s2 and s3 point to x, y and z, and t1 and t2 hold 1 and 2. */
export function riscvTest(threads, condition) {
  const init = threads.map((_, t) => `${t}:s1=x; ${t}:s2=y; ${t}:s3=z; ${t}:t1=1; ${t}:t2=2;`).join(" ");
  return parseLitmus(litmusText(threads, condition, { dialect: "RISCV", init }));
}

export const catModel = (text, { file = "test.cat", variants = [] } = {}) =>
  modelOfFile({ kind: "cat", source: new Source(text, file), variants, finder: () => searchIn([]) });

/** WMM's table with one cell changed. */
export function wmmWith(row, column, cell) {
  const wmm = loadModel("wmm");
  const changed = cell === true || (cell === false ? [] : [cell]);
  return {
    ...wmm,
    shipped: false,
    name: "variant",
    order: { ...wmm.order, [row]: { ...wmm.order[row], [column]: changed } },
  };
}

/** The final states, each as a line of text. */
export async function statesOf(test, options) {
  const { states, limit } = await outcomes(test, options);
  if (limit) throw new Error(limit);
  return states
    .map((state) =>
      Object.entries(state)
        .map((entry) => entry.join("="))
        .join(" "),
    )
    .sort();
}
