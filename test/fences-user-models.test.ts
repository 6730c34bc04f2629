import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, fences, loadModel, parseLitmus } from "../src/index.js";
import { fencesOnlyForbid } from "../src/models/cat/monotony.js";
import { catModel, litmusText, wmmTest, wmmWith } from "./support/litmus.js";
import { stopAfterTrials } from "./support/repair.js";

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
    ["it takes two in a row", ordering("po; [F]; po; [F]; po"), Array(4).fill("FenceLL")],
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
    stopAfterTrials(300);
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

test("a repair may leave no final state that passes the filter, and says so", async () => {
  const threads = [
    "St a 1; r1 = Ld b; r3 = Ld c; St c (r3 + 1)",
    "St b 1; r2 = Ld a; r4 = Ld c; St c (r4 + 1)",
  ];
  const litmus = parseLitmus(litmusText(threads, "c=1").replace("exists", "filter (r1=0, r2=0)\nexists"));
  expect(await fences(litmus)).toMatchObject({
    fences: { length: 4 },
    summary: expect.stringContaining("No final state then passes"),
  });
});

test("a table's directional fence is used where Commit and Reconcile do nothing", async () => {
  const { order, ...rest } = wmmWith("Ld", "St", "fence");
  const idle = { Ld: [], St: [], Reconcile: true, Commit: true };
  const model = { ...rest, order: { ...order, Commit: idle, Reconcile: idle } };
  const result = await fences(wmmTest(["r1 = Ld a; St b 1", "r2 = Ld b; St a 1"], "r1=1, r2=1"), { model });
  expect(result.fences.map(({ fence }) => fence)).toEqual(["FenceLS", "FenceLS"]);
});
