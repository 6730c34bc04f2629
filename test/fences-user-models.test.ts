import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { check, fences, LimitError, loadModel, parseLitmus } from "../src/index.js";
import { fencesOnlyForbid } from "../src/models/cat/monotony.js";
import { Z3 } from "../src/smt/z3/z3.js";
import { catModel, wmmTest } from "./support/litmus.js";

describe("fences under a model of the user's", () => {
  const SB = wmmTest(["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "r1=0, r2=0");
  const placed = async (litmus, text) => {
    const model = catModel(text);
    const result = await fences(litmus, { model });
    if (result.litmus) expect((await check(parseLitmus(result.litmus), { model })).verdict).toBe("forbidden");
    return { ...result, fences: result.fences?.map(({ fence }) => fence) };
  };
  const ordering = (pairs) => `acyclic ${pairs} | rf | co | fr`;
  const EXACTLY_ONE = ordering("[M]; ((po; [F]; po) \\ (po; [F]; po; [F]; po)); [M]");

  test.each([
    ["a fence parts neighbours", ordering("[M]; singlestep(po); [M]"), []],
    ["only a weaker fence counts", ordering("fencerel(Fence.w.r)"), ["FenceSL", "FenceSL"]],
    ["only Commit counts", ordering("fencerel(Commit)"), ["Commit", "Commit"]],
    [
      "a fence acts from the end of a thread",
      ordering("[M]; po; [domain(po; [F]) & M]"),
      ["FenceLL", "FenceLL"],
    ],
    [
      "the paper's fences act the other way round",
      `let own-fences = Commit | Reconcile ${ordering("po; [Reconcile]; po; [Commit]; po")}`,
      ["Reconcile", "Commit", "Reconcile", "Commit"],
    ],
    ["it allows no run with a fence", "empty F", undefined],
  ])("%s", async (_, text, expected) => {
    const status = expected ? "repaired" : "impossible";
    expect(await placed(SB, text)).toMatchObject({ status, fences: expected });
  });

  test("two fences cancel each other, so that a fence at every place does nothing", async () => {
    const spaced = wmmTest(["St a 1; St c 1; r1 = Ld b", "St b 1; St c 2; r2 = Ld a"], "r1=0, r2=0");
    const model = ordering("[W & domain(loc; [R])]; ((po; [F]; po) \\ (po; [F]; po; [F]; po)); [R]");
    expect(await placed(spaced, model)).toMatchObject({ fences: { length: 2 }, fewest: true });
    expect((await placed(SB, EXACTLY_ONE)).fences).toHaveLength(2);
  });

  test("it says when it could not rule out a smaller repair", async () => {
    const ring = Array.from(
      { length: 6 },
      (_, index) => `St x${index} 1; r${index} = Ld x${(index + 1) % 6}`,
    );
    const litmus = wmmTest(ring, ring.map((_, index) => `r${index}=0`).join(", "));
    // A count of queries stands in for the clock.
    const query = Z3.prototype.query;
    let queries = 0;
    const spy = vi.spyOn(Z3.prototype, "query").mockImplementation(function (...args) {
      if (++queries === 300) throw new LimitError("timed out");
      return query.apply(this, args);
    });
    onTestFinished(() => spy.mockRestore());
    expect(await placed(litmus, EXACTLY_ONE)).toMatchObject({
      status: "repaired",
      fewest: false,
      summary: expect.stringContaining("not settled"),
    });
  });
});

test.each([
  ["acyclic po | fencerel(F) | (po-loc \\ (po; [W]; po))", true],
  ["let rec ob = fencerel(F) | rf | ob; ob irreflexive ob", true],
  ["acyclic po \\ (po; po)", false],
  ["acyclic po \\ fencerel(Commit)", false],
  ["empty W \\ domain(po; [F])", false],
  ["let rec path = po | path; path acyclic (po & loc) \\ path", false],
  ["~empty [F]; po", false],
])("whether fences only forbid is derived from the axioms: %s", (text, expected) => {
  expect(fencesOnlyForbid(catModel(text))).toBe(expected);
});

test.each(["tso", "wmm", "alpha", "rmo", "wmm-s", "rvwmo", "rc", "alpha-handbook"])(
  "under %s, the strongest fences do as well as all of them",
  async (name) => {
    const model = loadModel(name);
    if (model.kind === "cat") expect(fencesOnlyForbid(model)).toBe(true);
    for (const file of ["MP", "SB", "WRC-unfenced"]) {
      const litmus = parseLitmus(readFileSync(`litmus/paper/${file}.litmus`));
      const count = async (it) => (await fences(litmus, { model: it })).fences?.length;
      expect(await count({ ...model, shipped: false })).toBe(await count(model));
    }
  },
);
