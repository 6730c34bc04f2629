import fc from "fast-check";
import { expect, test } from "vitest";
import { outcomes, parseLitmus } from "../../src/index.js";
import { catModel, litmusText } from "../support/litmus.js";

// The campaign writes loops as C has them. These jump anywhere, and have reservations, in assembly.

const RUNS = Number(process.env.WMM_RUNS ?? 120);
const SEED = Number(process.env.WMM_SEED ?? 1);

const register = fc.constantFrom("a0", "a1");
const address = fc.constantFrom("s1", "s2");
const value = fc.constantFrom("t1", "t1", "t2", "zero", "a0");
const annotation = fc.constantFrom("", "", ".aq", ".rl");
const line = (parts, ...holes) => fc.tuple(...holes).map((filled) => String.raw({ raw: parts }, ...filled));
const instruction = fc.oneof(
  { weight: 5, arbitrary: line`lw ${register},0(${address})` },
  { weight: 2, arbitrary: line`sw ${value},0(${address})` },
  { weight: 3, arbitrary: line`amoswap.w${annotation} ${register},t1,(${address})` },
  line`amoor.w ${register},${value},(${address})`,
  line`lr.w ${register},0(s1); sc.w ${register},${value},0(s1)`,
  line`lr.w ${register},0(s1)`,
  line`mv ${register},${value}`,
  line`xori ${register},${register},1`,
  line`fence ${fc.constantFrom("r,r", "w,w", "rw,rw")}`,
);
const branch = fc.record({ at: fc.nat(3), to: fc.nat(4), test: fc.constantFrom("beqz", "bnez"), register });

const thread = fc
  .tuple(fc.array(instruction, { minLength: 1, maxLength: 4 }), fc.array(branch, { maxLength: 2 }))
  .map(([code, branches]) => {
    const after = (index) =>
      branches
        .filter(({ at }) => at % code.length === index)
        // The first goes back, and the second anywhere.
        .map(
          (it) => `${it.test} ${it.register},L${it.to % (it === branches[0] ? index + 1 : code.length + 1)}`,
        );
    return [
      ...code.flatMap((text, index) => [`L${index}: ${text}`, ...after(index)]),
      `L${code.length}:`,
    ].join(";");
  });

const program = fc
  .tuple(fc.array(thread, { minLength: 2, maxLength: 2 }), fc.subarray(["0:a0", "0:a1", "1:a0", "1:a1"]))
  .map(([threads, observed]) => {
    const init = threads.map((_, t) => `${t}:s1=x; ${t}:s2=y; ${t}:t1=1; ${t}:t2=2;`).join(" ");
    const condition = [...observed, "x", "y"].map((name) => `${name}=0`).join(" /\\ ");
    return litmusText(threads, condition, { dialect: "RISCV", init });
  });

/** How often the answer held for any number of rounds only because some were dropped. */
async function compareWithUnrolling(text, options) {
  const test = parseLitmus(text);
  const dropped = await outcomes(test, { ...options, unroll: 1 });
  const unrolled = await outcomes(test, { ...options, unroll: dropped.bounded ? 1 : 2, keepRounds: true });
  // Values out of thin air have no end.
  if ([dropped, unrolled].some(({ limit, emptiedBy }) => limit && !emptiedBy)) return 0;
  expect(dropped.states).toEqual(unrolled.states);
  return Number(!dropped.bounded && unrolled.bounded);
}

async function settledAmong(arbitrary, compare) {
  let settled = 0;
  const property = fc.asyncProperty(arbitrary, async (drawn) => void (settled += await compare(drawn)));
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
  return settled;
}

test("dropping rounds keeps the outcomes, wherever the jumps go", async () => {
  const judge = fc.constantFrom(
    ...["rvwmo", "rmo", "wmm", "alpha", "rc"].map((model) => ({ model })),
    ...["wmm", "tso", "wmm-s"].map((machine) => ({ machine })),
  );
  const settled = await settledAmong(fc.tuple(program, judge), ([text, options]) =>
    compareWithUnrolling(text, options),
  );
  expect(settled).toBeGreaterThan(RUNS / 20);
});

test("it does so under cat models of which the proof may or may not go through", async () => {
  const edge = fc.constantFrom(
    ...[
      "po",
      "po-loc",
      "rfe",
      "rf",
      "rfi",
      "co",
      "fr",
      "fre",
      "addr | data | ctrl",
      "[X]; po",
      "[R]; po; [W]",
    ],
    ...[
      String.raw`po \ (po; po)`,
      String.raw`po \ (po; [W]; po)`,
      String.raw`rf \ po`,
      "rf; rf",
      "po; rfe",
      "[X]; rfe",
    ],
    ...[
      String.raw`po-loc \ (rf^-1; rf)`,
      String.raw`[~X]; rfe; po`,
      String.raw`rf^-1; po`,
      String.raw`co \ (co; co); po`,
    ],
  );
  const model = fc
    .tuple(fc.array(edge, { minLength: 2, maxLength: 5 }), fc.boolean())
    .map(([edges, isAtomic]) =>
      [
        'include "cos.cat"',
        "acyclic po-loc | rf | co | fr",
        "acyclic data | ctrl | rf",
        isAtomic ? "empty rmw & (fre; coe)" : "",
        `acyclic ${edges.map((it) => `(${it})`).join(" | ")} | fre`,
      ].join("\n"),
    );
  const settled = await settledAmong(fc.tuple(program, model), ([text, cat]) =>
    compareWithUnrolling(text, { model: catModel(cat) }),
  );
  expect(settled).toBeGreaterThan(RUNS / 40);
});

test("the solver and the machine find the same hangs and settle the same loops", async () => {
  const hangs = await settledAmong(program, async (text) => {
    const [solver, machine] = await Promise.all(
      ["smt", "machine"].map(async (engine) => {
        const { problems = [], loops, states } = await outcomes(parseLitmus(text), { engine, unroll: 1 });
        return { kinds: problems.map(({ kind }) => kind), loops, states };
      }),
    );
    expect(solver).toEqual(machine);
    return solver.kinds.length;
  });
  expect(hangs).toBeGreaterThan(RUNS / 20);
});
