import fc from "fast-check";
import { expect, test } from "vitest";
import { shippedCMapping } from "../../src/arch/c/compile/mapping-file.js";
import { cppMapping } from "../../src/campaign/trials/trials.js";
import { campaign, check, compile, fences, loadModel, parseLitmus } from "../../src/index.js";
import { campaignOn } from "../campaign/support.js";
import { catModel } from "../support/litmus.js";
import { atomicPrograms } from "./programs.js";
import { catalogued, cTest, inThread, statesOf } from "./support.js";

const power = loadModel("power");
const compiled = (source) => parseLitmus(compile(source, { to: "power" }));

test.each([
  ["int r = *d;", "lwz"],
  ["int r = load(x, relaxed);", "lwz"],
  ["int r = load(x, consume);", "lwz"],
  ["int r = load(x, acquire);", "lwz cmpw bne isync"],
  ["int r = load(x, seq_cst);", "sync lwz cmpw bne isync"],
  ["*d = 1;", "stw"],
  ["store(x, 1, relaxed);", "stw"],
  ["store(x, 1, release);", "lwsync stw"],
  ["store(x, 1, seq_cst);", "sync stw"],
  ["exchange(x, 1, acq_rel);", "lwsync lwarx stwcx. bne cmpw bne isync"],
  ["fence(acquire);", "lwsync"],
  ["fence(seq_cst);", "sync"],
])("%s becomes %s", (body, expected) => {
  const origins = new Set(compiled(cTest([body], "true")).threads[0].code.map(({ origin }) => origin));
  const mnemonics = [...origins]
    .map(({ text }) => text.split(" ")[0])
    .filter((it) => it !== "li" && it !== "mr");
  expect(mnemonics.join(" ")).toBe(expected);
});

test("the printed test has the outcomes that check finds, but for those that its lasting branches forbid", () =>
  fc.assert(
    fc.asyncProperty(atomicPrograms, async (text) => {
      const source = parseLitmus(text);
      const printed = compiled(source);
      expect((await statesOf(printed, { model: "sc" })).sort()).toEqual(
        (await statesOf(source, { model: "sc" })).sort(),
      );
      expect(await statesOf(source, { model: power })).toEqual(
        expect.arrayContaining(await statesOf(printed, { model: power })),
      );
    }),
    { seed: 1, numRuns: 25 },
  ));

test.each([
  ["int", "-7", "int r = *v / 2 + (*v >> 1) + *v % 4; *v = r * -70000;"],
  ["int", "2147483647", "long r = *v + 1; int s = r < 0; *v = !s ? 1 : r >> 3;"],
  ["unsigned", "4000000000", "unsigned r = *v >> 4; long s = *v; *v = -r / 3;"],
  ["long", "-5", "int r = *v * 3000000000; unsigned long s = *v; *v = s > 9 ? s / 7 : 1;"],
  ["int8_t", "-3", "int r = *v; uint8_t s = r; *v = s + 100;"],
  ["atomic_short", "-3", "int r = atomic_fetch_add(v, -32767); long s = atomic_fetch_xor(v, 5);"],
])("arithmetic on a cell of %s is the same in the printed test", async (type, initial, body) => {
  const source = parseLitmus(
    `C T\n{ ${type.replace("atomic_", "")} v=${initial}; }\nP0(${type}* v) { ${body} }\nlocations [v; 0:r; ${body.includes(" s =") ? "0:s" : ""}]`,
  );
  expect(await statesOf(compiled(source), { model: power })).toEqual(
    await statesOf(source, { model: "rc11" }),
  );
});

test("a thread may go through pointers, and have more values than POWER has registers", async () => {
  const locals = Array.from({ length: 40 }, (_, index) => `int a${index} = *d + ${index};`).join(" ");
  const source = cTest(
    [
      "*d = 2; store(x, d, release);",
      `int* p = load(x, consume); int r = -1; if (p) { ${locals} r = *p + a39; }`,
    ],
    "1:r=41",
  );
  expect((await statesOf(compiled(source), { model: "sc" })).sort()).toEqual(["-1", "43"]);
});

test.each([
  ["", "for (int i = 0; i < 2; i++) p = malloc(sizeof *p);"],
  ["struct { int n, t[]; } s;", "s.n = 1;"],
])("an object without a fixed size is refused: %s%s", (globals, body) => {
  const source = parseLitmus(inThread(`int *p; ${globals}`, body), "t.c");
  expect(() => compile(source, { to: "power" })).toThrow("has no fixed size");
});

test("a model gets POWER's column only if it names POWER's fences", async () => {
  const reader = "int* p = load(x, consume); int r = 1; if (p) r = *p;";
  const consumed = cTest(["*d = 1; store(x, d, release);", reader], "1:r=0");
  const usesIsync = async (model) =>
    (await check(cTest(["load(x, acquire);"], "true"), { model })).witness.events.some(
      ({ kind }) => kind === "Fence",
    );
  expect((await check(consumed, { model: power })).verdict).toBe("forbidden");
  const models = [power, catModel("acyclic try fencerel(LWSYNC) with 0"), "armv7", "wmm-s", "wmm"];
  expect(await Promise.all(models.map(usesIsync))).toEqual([true, true, false, false, false]);
});

test("a witness says which of POWER's fences a statement has become", async () => {
  const { witness } = await check(cTest(["store(x, 1, release);"], "x=1"), { model: power });
  expect(witness.events[0].instruction).toMatch(/^lwsync \[atomic_store/);
});

test("fences repairs a C test as a PPC test, and points to the source", async () => {
  const result = await fences(catalogued("C-MP+rlx"), { model: power });
  expect(result.fences).toMatchObject([
    { fence: "eieio", before: { line: 8 } },
    { fence: "lwsync", before: { line: 13 } },
  ]);
  expect(result.litmus).toMatch(/^PPC /);
});

test("--to takes a model or a dialect that has a mapping", () => {
  const source = catalogued("C-SB+sc");
  expect(compile(source, { to: "PPC" })).toBe(compile(source, { to: "power" }));
  expect(compile(source, { to: "wmm" })).toBe(compile(source));
  expect(() => compile(source, { to: "riscv" })).toThrow("--to takes wmm or power");
});

test("a short campaign finds nothing against the mapping, and says that it leaves load buffering aside", async () => {
  const result = await campaign({ claim: "cpp-mapping", model: "power", seed: 1, count: 60, jobs: 1 });
  expect(result).toMatchObject({ status: "agree", programs: 60 });
  expect(JSON.stringify(result)).toContain("load buffering");
  await expect(campaign({ claim: "cpp-mapping", model: "rc11" })).rejects.toThrow("a model of C itself");
});

test.each([
  ["load", "acquire", "Ld cmp bc"],
  ["load", "acquire", "Ld isync"],
  ["load", "seq_cst", "Ld cmp bc isync"],
  ["store", "release", "St"],
  ["store", "seq_cst", "lwsync St"],
])("with the %s of order %s as %s, the campaign finds a counterexample", async (access, order, code) => {
  const mapping = shippedCMapping("power");
  mapping[access][order].code = code.split(" ");
  const { status, counterexample } = await campaignOn(cppMapping(mapping, power));
  expect([status, counterexample.evidence.verdict]).toEqual(["disagree", "allowed"]);
  const source = parseLitmus(counterexample.litmus);
  for (const model of ["rc11", power]) expect((await check(source, { model })).verdict).toBe("forbidden");
});

test("a weak compare-exchange can fail for no reason under power, and a strong one cannot", async () => {
  const verdictOf = async (kind, model) => {
    const call = `atomic_compare_exchange_${kind}_explicit(x, &e, 1, memory_order_acquire, memory_order_relaxed)`;
    return (await check(cTest([`int e = 0; int r = ${call};`], "0:r=0"), { model })).verdict;
  };
  expect(await verdictOf("weak", "power")).toBe("allowed");
  expect(await verdictOf("strong", "power")).toBe("forbidden");
  expect(await verdictOf("weak", "wmm")).toBe("forbidden");
});
