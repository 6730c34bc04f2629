import fc from "fast-check";
import { expect, test } from "vitest";
import { pair } from "../../src/arch/pairing.js";
import { catRights } from "../../src/questions/loops/rights.js";
import { withZ3 } from "../../src/smt/z3/z3.js";
import { Deadline } from "../../src/text/deadline.js";
import { catModel, riscvTest, statesOf } from "../support/litmus.js";

// Whatever the proof says may be taken out, is taken out of straight-line programs: no outcome may be lost.

const RUNS = Number(process.env.WMM_RUNS ?? 150);

const base = fc.constantFrom(
  "po",
  "po",
  "po-loc",
  "rf",
  "rf",
  "rfe",
  "rfi",
  "co",
  "fr",
  "rf^-1",
  "[R]; po",
  "po; [W]",
);
const { term } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 2 },
    base,
    fc
      .tuple(tie("term"), fc.constantFrom(";", ";", "\\", "\\", "&", "|"), tie("term"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(fc.constantFrom("W", "R", "X", "~X", "W \\ R", "R \\ W"), tie("term"))
      .map(([set, it]) => `([${set}]; ${it})`),
    tie("term").map((it) => `(${it})+`),
  ),
}));
/** Order is kept unless something stands in the way, which is how taking an event out can forbid more. */
const kept = fc
  .tuple(
    fc.constantFrom("0", "po; po", "po; [W]; po", "po; [R]; po", "po-loc; po"),
    fc.constantFrom("W * W | R * R", "M * M", "W * R"),
    term,
  )
  .chain(([between, ends, other]) =>
    fc.constantFrom(`(po \\ (${between})) & (${ends})`, `(po \\ ${other}) & (${ends})`, other),
  );
const communication = fc.constantFrom(
  "rfe",
  "rf",
  "[~X]; rfe; [~X]",
  "[~X]; rfe | [X]; rfi",
  "rf \\ (co; rf)",
);
const axiom = fc
  .tuple(kept, communication)
  .map(([order, rf]) => `acyclic (${order}) | ${rf} | fre | co \\ (_ * X)`);

/** `_` is where the event goes. An `amoor` of 0 writes what it reads. */
const PROGRAMS = [
  ["sw t1,0(s1); sw t1,0(s2)", "lw a0,0(s2); _; lw a1,0(s1)"],
  ["sw t1,0(s1); _; sw t1,0(s2)", "lw a0,0(s2); lw a1,0(s1)"],
  ["sw t1,0(s1); _; lw a0,0(s2)", "sw t1,0(s2); lw a1,0(s1)"],
  ["sw t1,0(s1); sw t1,0(s2)", "_; lw a0,0(s2); lw a1,0(s1)"],
  ["sw t1,0(s1); sw t1,0(s2)", "lw a0,0(s2); lw a1,0(s1)", "_"],
];

function programWith(threads, event) {
  const filled = threads.map((code) => code.replace("_", event));
  const observed = threads.flatMap((code, t) =>
    ["a0", "a1"].flatMap((name) => (code.includes(name) ? `${t}:${name}=0` : [])),
  );
  return riscvTest(filled, [...observed, "x=0", "y=0"].join(" /\\ "));
}

test("what is proved to be removable is, and what is not removable is not proved", async () => {
  const seen = { proved: 0, lossy: 0 };
  const property = fc.asyncProperty(
    axiom,
    fc.constantFrom("s1", "s2"),
    fc.boolean(),
    async (text, address, isWrite) => {
      const model = catModel(`include "cos.cat"\nacyclic po-loc | rf | co | fr\n${text}`);
      const event = isWrite ? `amoor.w a2,zero,(${address})` : `lw a2,0(${address})`;
      const sample = programWith(PROGRAMS[0], event);
      const pc = pair(sample, model).program.threads[1].code.findIndex(({ kind }) => kind === "rmw");
      const isProved = await withZ3((z3) => {
        const rights = catRights(z3, sample, model, new Deadline());
        return rights.dropsReads() && (!isWrite || rights.dropsIdleWrite(1, pc));
      });
      const lost = [];
      for (const threads of PROGRAMS) {
        const without = await statesOf(programWith(threads, "nop"), { model });
        lost.push(
          ...(await statesOf(programWith(threads, event), { model })).filter(
            (state) => !without.includes(state),
          ),
        );
      }
      if (isProved) expect(lost).toEqual([]);
      seen.proved += Number(isProved);
      seen.lossy += Number(lost.length > 0);
    },
  );
  await fc.assert(property, { seed: Number(process.env.WMM_SEED ?? 1), numRuns: RUNS });
  expect(Math.min(seen.proved, seen.lossy)).toBeGreaterThan(2);
});
