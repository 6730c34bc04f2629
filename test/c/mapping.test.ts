import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCMapping, shippedCMapping, type CMapping } from "../../src/arch/c/compile/mapping-file.js";
import { compileC } from "../../src/arch/c/compile/compile.js";
import { loadModel } from "../../src/arch/models.js";
import { check } from "../../src/questions/check.js";
import { compile } from "../../src/questions/compile.js";
import { parseLitmus, type LitmusTest } from "../../src/questions/options.js";
import { Source } from "../../src/text/source.js";
import { SAMPLES } from "../litmus/samples.js";
import { atomicPrograms } from "./programs.js";
import { catalogued, cTest, statesOf } from "./support.js";

const mapping = shippedCMapping();

function mnemonicsOf(body: string): string {
  const { code } = compileC(cTest([body], "true"), mapping).threads[0]!;
  return code
    .flatMap((one) => (one.kind === "fence" ? one.fence : "address" in one ? one.kind : []))
    .join(" ");
}

describe("the mapping", () => {
  test.each([
    ["int a = *d;", "load"],
    ["load(x, relaxed);", "load"],
    ["load(x, consume);", "load Reconcile"],
    ["load(x, acquire);", "load Reconcile"],
    ["load(x, seq_cst);", "Commit Reconcile load Reconcile"],
    ["*d = 1;", "store"],
    ["store(x, 1, relaxed);", "store"],
    ["store(x, 1, release);", "Commit store"],
    ["store(x, 1, seq_cst);", "Commit store"],
  ])("has the paper's row for %s", (body, code) => {
    expect(mnemonicsOf(body)).toBe(code);
  });

  test.each([
    ["relaxed, relaxed", "rmw"],
    ["relaxed, acquire", "rmw Reconcile"],
    ["release, relaxed", "Commit rmw"],
    ["release, consume", "Commit rmw Reconcile"],
    ["acquire, seq_cst", "Commit Reconcile rmw Reconcile"],
  ])("covers both orders of a compare-exchange with %s", (orders, code) => {
    expect(mnemonicsOf(`int e = 0; compare_exchange_weak(x, &e, 1, ${orders});`)).toBe(code);
  });

  test("adds no outcome to a race-free program, under WMM or WMM-S", { timeout: 120_000 }, async () => {
    const model = loadModel("rc11");
    const isSound = fc.asyncProperty(atomicPrograms, async (text) => {
      const litmus = parseLitmus(text);
      const allowed = await statesOf(litmus, { model });
      for (const machine of ["wmm", "wmm-s"])
        expect(allowed).toEqual(expect.arrayContaining(await statesOf(litmus, { machine })));
    });
    await fc.assert(isSound, { seed: 11, numRuns: 100 });
  });

  test("is data: without the Commit of a release, a message is lost", async () => {
    const broken: CMapping = { ...mapping, store: { ...mapping.store, release: mapping.store.relaxed } };
    const litmus = { ...compileC(catalogued("C-MP+rel+acq"), broken), file: "broken" };
    expect((await check(litmus, { machine: "wmm" })).verdict).toBe("allowed");
  });

  test.each([
    ['"acquire"', '"aquire"', 'did you mean "acquire"?'],
    [
      '["Commit","St"]',
      '["Commit"]',
      'store.release.code: expected a list of "Commit" and "Reconcile", with "St" once',
    ],
    ['["Ld"]', '["St"]', "load.non-atomic.code.0: expected"],
  ])("refuses a file with %s changed to %s", (good, bad, problem) => {
    const source = new Source(JSON.stringify(mapping).replace(good, bad), "mine.json");
    expect(() => readCMapping(source)).toThrow(problem);
  });
});

describe("a compiled program", () => {
  test("is printed in the paper's notation", () => {
    expect(compile(catalogued("C-MP+rel+acq")).split("\n").slice(2)).toEqual([
      "{ data=0; flag=0; }",
      " P0        | P1                ;",
      " St data 1 | r0 = Ld flag      ;",
      " Commit    | Reconcile         ;",
      " St flag 1 | r1 = -1           ;",
      "           | if (r0 != 1) exit ;",
      "           | r1 = Ld data      ;",
      "exists (1:r0=1 /\\ 1:r1=0)",
      "",
    ]);
  });

  test.each<[string, LitmusTest]>([
    ["a lock", catalogued("C-CAS-lock")],
    ["the sample", parseLitmus(SAMPLES.C)],
    [
      "locals that are named like registers",
      cTest(["int r10 = 1, r2 = 2, a = 3, r0 = 4, r12 = 5, r11 = r0 + r12 + *d;"], "r10=1, r2=2, a=3, r11=9"),
    ],
    [
      "every fetch",
      cTest(
        [
          "fetch_add(x, 2147483647, relaxed); fetch_or(y, 6, release);",
          "int a = fetch_sub(x, -3, acquire); fetch_xor(y, a, seq_cst); fetch_and(y, -3, relaxed);",
        ],
        "x=0, y=0, a=0",
      ),
    ],
    ...fc
      .sample(atomicPrograms, { seed: 3, numRuns: 10 })
      .map((text, index): [string, LitmusTest] => [`random test ${index}`, parseLitmus(text)]),
  ])("reads back with the same outcomes: %s", async (_, litmus) => {
    const states = await statesOf(litmus, { machine: "wmm" });
    expect(states).not.toHaveLength(0);
    expect(await statesOf(parseLitmus(compile(litmus)), { model: "wmm" })).toEqual(states);
  });

  test("says which register a local has become", () => {
    expect(compile(cTest(["int seen = *d;"], "seen=1"))).toContain('"Here 0:r0 is seen."');
  });

  test("cannot be made of another dialect, or with a location that WMM takes for a register", () => {
    expect(() => compile(parseLitmus(SAMPLES.WMM))).toThrow("only C tests are compiled");
    expect(() => compile(parseLitmus("C T\nP0(int* r1) { *r1 = 1; }"))).toThrow("has a location r1");
  });

  test.each([{ trace: true }, { engine: "machine" }, { machine: "wmm-s" }] as const)(
    "shows the C text with %j",
    async (options) => {
      const { trace } = await check(catalogued("C-MP+rel+acq"), { ...options, outcome: "r0=1" });
      expect(trace?.threads[0]?.code).toEqual([
        "*data = 1",
        "Commit [atomic_store_explicit(flag, 1, memory_order_release)]",
        "atomic_store_explicit(flag, 1, memory_order_release)",
      ]);
    },
  );
});
