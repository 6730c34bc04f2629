import { describe, expect, test } from "vitest";
import { modelIn } from "../../src/arch/models.js";
import { check, loadModel, parseLitmus } from "../../src/index.js";
import { allowsPrefixes } from "../../src/models/cat/prefixes.js";
import { shippedModelNames } from "../../src/models/load.js";
import { catModel, litmusText, wmmTest } from "../support/litmus.js";

// Whether a loop can pass its bound, or leave a trace, is asked of runs that are cut off. A longer run may show more.

const ask = (program, options) => check(program, { explain: false, ...options });
const scWith = (axiom) => catModel(`acyclic po | rf | co | fr\n${axiom}`);

async function expectBounded(program, model) {
  expect(await ask(program, { model })).toMatchObject({ verdict: "forbidden", bounded: true });
  expect((await ask(program, { model, unroll: 4, keepRounds: true })).verdict).toBe("allowed");
}

describe("a model that rejects each run that is cut off", () => {
  const models = [
    ["a domain", "empty (R \\ W) \\ domain(po; [R & W])"],
    ["a sequence", "empty [R \\ W] \\ (po; [R & W]; po^-1)"],
    ["a closure", "empty [R \\ W] \\ (po & (R * (R & W)) | po^-1 & ((R & W) * R))+"],
    ["the last stores", "empty (FW \\ R) & domain(po; [R])"],
    ["the store that a load needs", "empty [IW]; rf"],
  ];
  const threads = (round) => [
    `St b 2; St f 0; St a 0; L: ${round}; r3 = Ld f; if (r3 == 0) goto L; St c 1; r5 = Swap b 1`,
    "St a 1; St a 0; St f 1; r1 = Swap c 2",
  ];

  test.each(models)("by %s leaves the loop bounded", (_, axiom) =>
    expectBounded(wmmTest(threads("r2 = r2 + 1"), "0:r2=5 /\\ b=1"), scWith(axiom)),
  );

  test.each(models)("by %s keeps a round that leaves a trace", async (_, axiom) => {
    const program = wmmTest(threads("r1 = Ld a; r2 = r2 | r1"), "0:r2=1 /\\ 0:r1=0 /\\ b=1");
    expect((await ask(program, { model: scWith(axiom) })).verdict).toBe("allowed");
  });
});

test("where only a run past the bound ends, the bound is named as the cause", async () => {
  const program = wmmTest(["L: r1 = r1 + 1; if (r1 < 5) goto L; St a 1", "r2 = Ld a"], "r2=1");
  const model = scWith("empty [IW]; rf");
  expect(await ask(program, { model, unroll: 2 })).toMatchObject({ verdict: "unknown", emptiedBy: "bound" });
  expect((await ask(program, { model, unroll: 4 })).verdict).toBe("allowed");
});

test("no shipped model demands a later event", () => {
  const models = shippedModelNames().flatMap((name) => {
    const dialects = name === "rc11" ? ["C"] : ["WMM", "RISCV", "X86_64", "AArch64", "ARM", "PPC"];
    return dialects.map((dialect) => modelIn(dialect, loadModel(name)));
  });
  const cats = models.filter(({ kind }) => kind === "cat");
  expect(cats.length).toBeGreaterThan(0);
  expect(cats.filter((model) => !allowsPrefixes(model))).toEqual([]);
});

test.each([
  ["SC", "acyclic po | rf | co | fr"],
  ["TSO", "acyclic po-loc | rf | co | fr acyclic [R]; po | po; [W] | rfe | co | fr"],
])("a user's cat file for %s settles a loop that ends", async (_, text) => {
  const adding = "L: r1 = Ld c; St d 1; r2 = Cas c r1 (r1 + 1); if (r2 != r1) goto L";
  const result = await ask(wmmTest([adding, adding], "c=1"), { model: catModel(text) });
  expect([result.verdict, result.bounded]).toEqual(["forbidden", false]);
});

describe("a store after a loop keeps the loop going, with no dependency on the way", () => {
  const loop = (store) => `St a 0; L: r1 = Ld a; r2 = r2 + 1; St c 1; if (r1 == 1) goto L; ${store}`;
  const copy = "r3 = Ld x; St a r3; St a 0";

  test.each(["alpha", "alpha-handbook", "rmo"])("by moving a store out of a load's way, under %s", (model) =>
    expectBounded(wmmTest([loop("St p y"), `r1 = Ld p; St r1 0; ${copy}`], "0:r2=5", "p=x; x=1;"), model),
  );

  test.each(["alpha", "rmo", "rvwmo", "power", "armv7"])(
    "by making a compare-and-swap fail, under %s",
    (model) =>
      expectBounded(
        wmmTest([loop("St p 9"), `r1 = Ld p; r2 = Cas x (r1 + 1) 0; ${copy}`], "0:r2=5", "x=1;"),
        model,
      ),
  );

  test("by being what a compare-and-swap fails on", () =>
    expectBounded(wmmTest([loop("St x 9"), `r2 = Cas x 1 0; ${copy}`], "0:r2=5", "x=1;"), "rmo"));

  test("by being the only store that a load may read", () =>
    expectBounded(
      wmmTest([loop("St p 9"), "r1 = Ld p; St a 1; St a 0"], "0:r2=5"),
      catModel("acyclic po-loc | rf | co | fr acyclic addr | data | ctrl | rf empty [IW]; rf"),
    ));

  test.each(["rmo", "rvwmo", "power"])("but not where a branch comes between, under %s", async (model) => {
    const other = `r1 = Ld p; r2 = Cas x (r1 + 1) 0; if (r2 == r1) exit; ${copy}`;
    const result = await ask(wmmTest([loop("St p 9"), other], "0:r2=5", "x=1;"), { model });
    expect([result.verdict, result.bounded]).toEqual(["forbidden", false]);
  });
});

test("a loop may leave a trace only once an earlier loop has", () => {
  const first = "L: r1 = Ld f; if (r1 != 0) goto M; r5 = 1; goto L";
  const second = "M: r3 = Ld a; r2 = r2 + (r3 & r5); r6 = Ld c; if (r6 == 0) goto M; St b 1";
  return expectBounded(
    wmmTest([`${first}; ${second}`, "St f 1; St c 1; r4 = Ld b; St a r4"], "0:r2=5"),
    "rvwmo",
  );
});

describe("only a failed round", () => {
  test.each([
    ["flag ~empty [IW]; rf as stale", "stale"],
    ["undefined_unless empty range([IW]; rf) as stale", "undefined:stale"],
  ])("raises the flag of %s", async (flag, name) => {
    const spin = wmmTest(["St f 1", "L: r1 = Ld f; if (r1 == 0) goto L"], "1:r1=0");
    expect(await ask(spin, { model: scWith(flag) })).toMatchObject({ bounded: false, flags: [name] });
  });

  const kindsOf = ({ problems }) => problems.map(({ kind }) => kind);

  test.each(["smt", "machine"])(
    "has the bad address, in a run that passes the filter, by %s",
    async (engine) => {
      const reader = "St j 1; L: r1 = Ld i; r2 = Ld (buf + 16 - 8 * r1); if (r1 == 0) goto L";
      const text = litmusText(["St i 1; r1 = Ld j", reader], "i=2", { init: "int64_t buf[2];" });
      const filtered = (filter) => parseLitmus(text.replace("exists", `filter (${filter})\nexists`));
      expect(kindsOf(await ask(filtered("0:r1=1"), { engine }))).toEqual(["bad-address"]);
      expect(kindsOf(await ask(filtered("0:r1=2"), { engine }))).toEqual([]);
    },
  );

  test("has the idle write that comes between a release and an acquire", async () => {
    const model = scWith(String.raw`let hb = (po | [REL]; rf; [ACQ])+
      undefined_unless empty [NA \ IW]; ((W * M | M * W) & loc & ext) \ (hb | hb^-1); [M \ IW] as race`);
    const program = parseLitmus(`C test\n{ }
      P0(atomic_int* x, atomic_int* y, int* d) {
        *d = 1;
        atomic_store_explicit(x, 1, memory_order_release);
        atomic_store_explicit(y, 1, memory_order_relaxed);
      }
      P1(atomic_int* x, atomic_int* y, int* d) {
        while (!atomic_load_explicit(y, memory_order_relaxed)) atomic_fetch_or_explicit(x, 0, memory_order_relaxed);
        if (atomic_load_explicit(x, memory_order_acquire)) { int r = *d; }
      }
      exists (x=2)`);
    expect(kindsOf(await ask(program, { model }))).toEqual(["data-race"]);
  });

  test("has the bad address, because of a store after its loop", async () => {
    const spinning = parseLitmus(`C test\n{ }
      P0(atomic_int* x, atomic_int* y) {
        while (atomic_load_explicit(x, memory_order_relaxed)) { int r = *(int*)0; }
        atomic_store_explicit(y, 1, memory_order_relaxed);
      }
      P1(atomic_int* x, atomic_int* y) {
        atomic_store_explicit(x, atomic_load_explicit(y, memory_order_relaxed), memory_order_relaxed);
        atomic_store_explicit(x, 0, memory_order_relaxed);
      }
      exists (x=2)`);
    expect(kindsOf(await ask(spinning, { model: "rvwmo" }))).toEqual(["bad-address"]);
    expect(kindsOf(await ask(spinning, { model: "wmm" }))).toEqual([]);
  });
});
