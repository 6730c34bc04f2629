import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BaseRelations } from "../../src/execution/cat/base-relations.js";
import { NO_GUARANTEES } from "../../src/models/guarantees.js";
import { loadModel } from "../../src/arch/models.js";
import { compilationWarnings } from "../../src/arch/pairing.js";
import { check } from "../../src/questions/check.js";
import { limitsFrom, parseLitmus } from "../../src/questions/options.js";
import { BaseMatrices } from "../../src/smt/model/cat/base-matrices.js";
import { Encoding } from "../../src/smt/program/encoding.js";
import { findWitness } from "../../src/smt/search.js";
import { loadZ3 } from "../../src/smt/z3/z3.js";
import { wmm } from "../support/cli.js";
import { cTest, statesOf } from "./support.js";
import { catModel } from "../support/litmus.js";

const rc11 = loadModel("rc11");
const verdictOf = async (threads: string[], outcome: string, model = rc11) =>
  (await check(cTest(threads, outcome), { model, explain: false })).verdict;

describe("program order", () => {
  // Every branch is taken the same way in all runs, and each event is named by its number.
  test.each([
    ["*a + *b; *c;", "01"],
    ["*a + *b * *c;", "01 02 12"],
    ["int r = *a, s = *b;", ""],
    ["(*a, *b) + *c;", "02 12"],
    ["((*a, 1) && *b) + ((*c, 0) || *a);", "02 03 12 13"],
    ["(*a, 1) ? *b + *c : 0;", "12"],
    ["**p = *a;", "01"],
    ["*a += *b;", "01"],
    ["**p += *a;", "02 12"],
    ["(*a)++ + *b;", "02 12"],
    ["*a = *b = *c;", "12"],
    ["*a = *b + (*c = 1);", "01 12"],
    ["*a = (*b = 1, *c);", ""],
    ["*a = (*b = 1) ? 1 : 2;", ""],
    ["*(*p = a);", "01"],
    ["atomic_store(a, *b = 1);", ""],
    ["atomic_store(*p, *a);", "01"],
    ["atomic_fetch_add(a, *b) - atomic_load(c);", "02 12"],
    ["int e; atomic_compare_exchange_strong(*p, &e, *b);", "01"],
    ["(atomic_thread_fence(memory_order_seq_cst), 1) + *a;", "01"],
    ["for (int i = 0; i < 2; i++) *a + *b;", "01 23"],
    ["int i = 0; do *c; while (*a + *b, ++i < 2);", "12 45"],
    ["for (int i = 0; i < 2; i++) for (int j = 0; j < 1; j++) *a + *b;", "01 23"],
    ["int r; (r = *a) + (*b = r);", ""],
  ])("in %s lacks only the pairs %j", async (body, pairs) => {
    const program = parseLitmus(
      `C T\n{ p = c; }\nP0(int* a, int* b, int* c, int** p) { ${body} }\nexists (true)`,
    );
    const limits = limitsFrom({});
    const { execution, run } = findWitness(await loadZ3(), program, rc11, limits).witnesses[0]!;
    const ids = [...execution.events.keys()];
    const missing = (has: (from: number, to: number) => boolean) =>
      ids
        .flatMap((from) => ids.flatMap((to) => (from < to !== has(from, to) ? `${from}${to}` : [])))
        .join(" ");

    const direct = new BaseRelations(program, execution, run).relation("po");
    expect(missing((from, to) => direct.has(from, to))).toBe(pairs);
    const encoded = new BaseMatrices(new Encoding(program, NO_GUARANTEES, limits)).relation("po");
    expect(missing((from, to) => encoded[from]!.has(to))).toBe(pairs);
  });
});

test.each([
  ["load(x, acquire) + *d", true],
  ["load(x, acquire) && *d", false],
  ["(load(x, acquire), *d)", false],
  ["load(x, acquire) ? *d : 0", false],
  ["*d += load(x, acquire)", true],
  ["*d = load(x, acquire)", false],
])("after a relaxed load has seen the flag, %s races: %s", async (expression, races) => {
  const threads = ["*d = 1; store(x, 1, release);", `int a; if (load(x, relaxed)) a = ${expression};`];
  const { flags = [] } = await check(cTest(threads, "a=1"), { model: rc11, explain: false });
  expect(flags).toEqual(races ? ["undefined:data-race"] : []);
});

describe("unsequenced accesses to one location", () => {
  test.each([
    ["int a = load(x, relaxed) + 2 * exchange(x, 1, relaxed);", "a=1", "allowed"],
    ["int a = exchange(x, 1, relaxed) + load(x, relaxed);", "a=0", "allowed"],
    ["exchange(x, 1, relaxed) + exchange(x, 2, relaxed);", "x=1", "allowed"],
    ["(store(x, 1, relaxed), 0) + (store(x, 2, relaxed), 0); int a = load(x, relaxed);", "a=1", "allowed"],
    ["(store(x, 1, relaxed), 0) + (store(x, 2, relaxed), 0); int a = load(x, relaxed);", "a=0", "forbidden"],
    ["fetch_add(x, 1, relaxed) + fetch_add(x, 1, relaxed);", "x=1", "forbidden"],
    [
      "int a; for (int i = 1; i < 3; i++) a = load(x, relaxed) + 0 * exchange(x, i, relaxed);",
      "a=0",
      "forbidden",
    ],
  ])("%s with %s is %s", async (body, outcome, verdict) => {
    expect(await verdictOf([body], outcome)).toBe(verdict);
  });

  test("can carry a value out of thin air, if the model only rules that out between threads", async () => {
    const body =
      "int a; (store(x, load(y, relaxed), relaxed), 0) + (store(y, a = load(x, relaxed), relaxed), 0);";
    const model = (reads: string) => catModel(`acyclic po | ${reads}\nempty RLX & SC`);
    expect(await verdictOf([body], "a=42", model("rfe | rfi & po^-1"))).toBe("allowed");
    expect(await verdictOf([body], "a=42", model("rf"))).toBe("forbidden");
  });

  test("have the same outcomes with the model's guarantees as without", async () => {
    const model = catModel(readFileSync(new URL("../../encodings/rc11.cat", import.meta.url), "utf8"));
    const access = fc.constantFrom(
      ...["x", "y"].flatMap((at) => [
        `load(${at}, acquire)`,
        `exchange(${at}, 1, relaxed)`,
        `(store(${at}, 2, release), 0)`,
        `(store(${at}, 3, relaxed), 1)`,
      ]),
    );
    const operator = fc.constantFrom("* 4 +", "* 4 +", "&&", ",");
    const pair = fc.tuple(access, operator, access).map((parts) => `(${parts.join(" ")})`);
    const samples = fc.sample(fc.tuple(pair, operator, access, access, pair), { seed: 1, numRuns: 40 });
    for (const [first, between, second, third, other] of samples) {
      const threads = [`int a = (${first} ${between} ${second}); int b = ${third};`, `int c = ${other};`];
      const litmus = cTest(threads, "a=0, b=0, c=0, x=0, y=0");
      expect(await statesOf(litmus, { model }), threads.join("\n")).toEqual(
        await statesOf(litmus, { model: { ...model, guarantees: NO_GUARANTEES } }),
      );
    }
  });
});

test("a branch in one operand does not control another", async () => {
  const model = catModel("acyclic ctrl | rf\nempty RLX & SC");
  const other = "int b = load(y, relaxed); if (b) store(x, 1, relaxed);";
  const operands = (operator: string) =>
    `int a; ((a = load(x, relaxed)) && *d) ${operator} exchange(y, 1, relaxed);`;
  expect(await verdictOf([operands("+"), other], "a=1, b=1", model)).toBe("allowed");
  expect(await verdictOf([operands("||"), other], "a=1, b=1", model)).toBe("forbidden");
});

describe("a compiled test", () => {
  const writer = "store(x, 1, relaxed); store(y, 1, relaxed);";

  test("evaluates from left to right", async () => {
    const threads = [writer, "int a = 2 * load(y, relaxed) + load(x, relaxed);"];
    expect(await verdictOf(threads, "a=2", catModel("acyclic po | rf | co | fr"))).toBe("forbidden");
    expect(await verdictOf(threads, "a=2", catModel("acyclic po | rf | co | fr\nempty RLX & SC"))).toBe(
      "allowed",
    );
  });

  test.each([
    ["load(y, relaxed) + load(x, relaxed);", true],
    ["load(x, relaxed) + load(x, relaxed);", true],
    ["*d + exchange(d, 1, relaxed);", true],
    ["load(x, relaxed) + load(d, acquire);", true],
    ["load(x, relaxed) + *d;", false],
    ["load(y, relaxed) && load(x, relaxed);", false],
    ["store(y, load(x, relaxed) + 1, relaxed);", false],
  ])("with %s has a warning: %s", (body, warns) => {
    const litmus = cTest([writer, body], "x=1");
    const lines = (model?: typeof rc11) => compilationWarnings(litmus, model).map(({ place }) => place?.line);
    expect(lines()).toEqual(warns ? [3] : []);
    expect(lines(loadModel("wmm"))).toEqual(lines());
    expect(lines(rc11)).toEqual([]);
  });
});

test("the commands warn of left to right only where they compile the test", () => {
  const input = "C T\nP0(int* x) { *x = 1; }\nP1(int* x) { int a = *x + *x; }\nexists (a=1)";
  const warns = (...args: string[]) =>
    /3:14: warning: .*left to right/.test(wmm([...args, "-"], { input }).stderr);
  expect([warns("check", "--model=rc11"), warns("encode", "--model=rc11")]).toEqual([false, false]);
  expect([warns("check", "--model=rc11,tso"), warns("outcomes", "--machine=sc"), warns("compile")]).toEqual([
    true,
    true,
    true,
  ]);
});
