import { describe, expect, test } from "vitest";
import { check, encode, fences, outcomes, parseLitmus } from "../src/index.js";
import { scratch, wmm } from "./support/cli.js";
import { catModel, litmusText, wmmTest } from "./support/litmus.js";

// Answers that say less than they seem to, because nothing or only part was checked.

const READER = ["St a 1; St a 2", "r1 = Ld a; r2 = Ld b"];
const withClauses = (clauses) => litmusText(READER, "true").replace("exists (true)", clauses);
const run = (text, ...args) => wmm([args[0], "-", ...args.slice(1)], { input: text });

describe.each(["smt", "machine"])("on the %s engine", (engine) => {
  test.each([
    ["a flag that nobody sets", ["St a 1", "L: r1 = Ld b; if (r1 == 0) goto L"], "a=2"],
    ["a lock that nobody releases", Array(2).fill("L: r1 = Swap l 1; if (r1 != 0) goto L"), "l=0"],
    ["more rounds than the bound", ["L: r1 = FetchAdd a 1; if (r1 < 5) goto L"], "a=6"],
  ])("no run ends: %s", async (_, threads, outcome) => {
    const unknown = { verdict: "unknown", holds: null, limit: expect.stringContaining("no run ends") };
    const result = await check(wmmTest(threads, outcome), { engine });
    expect(result).toMatchObject(unknown);
    expect(result.reason).toBeUndefined();
    expect(await outcomes(wmmTest(threads, outcome), { engine })).toMatchObject({ ...unknown, states: [] });
  });

  test.each([
    [
      "filter (1:r1=2)\nexists (1:r1=1)",
      { verdict: "forbidden", filterHidesOutcome: true, emptiedBy: undefined },
    ],
    ["filter (1:r1=2)\nexists (1:r2=1)", { verdict: "forbidden", filterHidesOutcome: undefined }],
    ["filter (1:r1=2)\nexists (1:r2=0)", { verdict: "allowed", filterHidesOutcome: undefined }],
    ["filter (1:r1=3)\nforall (1:r2=0)", { holds: true, filterHidesOutcome: undefined, emptiedBy: "filter" }],
  ])("a filter's part in the answer is known: %s", async (clauses, expected) => {
    for (const ask of [check, outcomes])
      expect(await ask(parseLitmus(withClauses(clauses)), { engine })).toMatchObject(expected);
  });
});

test("with enough rounds, a counted loop gets its verdict", async () => {
  const counted = wmmTest(["L: r1 = FetchAdd a 1; if (r1 < 5) goto L"], "a=6");
  expect(await check(counted, { unroll: 5 })).toMatchObject({ verdict: "allowed", bounded: false });
});

test.each(["check", "fences"])("%s exits with 3 if no run ends", (command) => {
  const endless = litmusText(["L: r1 = Ld b; if (r1 == 0) goto L"], "r1=5");
  expect(run(endless, command)).toMatchObject({ code: 3, stdout: expect.stringContaining("no run ends") });
});

test("a script says that it shows nothing if no run ends", async () => {
  expect(await encode(wmmTest(["L: r1 = Ld b; if (r1 == 0) goto L"], "r1=5"))).toContain("If no run ends");
  expect(await encode(wmmTest(["r1 = Ld b"], "r1=5"))).not.toContain("If no run ends");
});

test("a model that allows nothing gets a warning", () => {
  const model = scratch({ "nothing.cat": "empty po" })("nothing.cat");
  expect(run(withClauses("exists (1:r1=1)"), "check", "-m", model)).toMatchObject({
    stdout: expect.stringContaining("forbidden"),
    stderr: expect.stringContaining("allows no execution"),
  });
});

test("no run ends, although the model also rejects those that are cut off", async () => {
  const model = catModel("~empty [W \\ IW]; rfe");
  const late = wmmTest(["L: r1 = r1 + 1; if (r1 < 5) goto L; St a 1", "r2 = Ld a"], "r2=1");
  expect(await check(late, { model, unroll: 2 })).toMatchObject({ verdict: "unknown", bounded: true });
  expect((await check(late, { model, unroll: 4 })).verdict).toBe("allowed");
});

test("a loop is bounded, although the model rejects each run that is cut off", async () => {
  const model = catModel("acyclic po | rf | co | fr empty (W \\ IW) \\ domain(po; [F])");
  const counting = wmmTest(
    ["L: St a 1; r2 = r2 + 1; r1 = Ld f; if (r1 == 0) goto L; Fence", "St f 1; Fence"],
    "r2=5",
  );
  expect(await check(counting, { model })).toMatchObject({ verdict: "forbidden", bounded: true });
  expect((await check(counting, { model, unroll: 4 })).verdict).toBe("allowed");
});

test("a verdict is not called confirmed where thin air could not be listed", async () => {
  const copies = wmmTest(["r1 = Ld a; St b r1", "r2 = Ld b; St a r2"], "r1>5");
  const confirmed = async (model) => (await check(copies, { model })).confirmed;
  expect([await confirmed("wmm"), await confirmed("rvwmo")]).toEqual([true, undefined]);
});

test("a filter is named in text, in a matrix, in a reason and by fences", async () => {
  const text = withClauses("filter (1:r1=2)\nexists (1:r1=1)");
  expect(run(text, "check").stdout).toMatch(/Filter: 1:r1=2\nThe filter decides this/);
  expect(run(text, "check", "-m", "sc,tso").stdout).toMatch(/forbidden† +forbidden†[^]*† the test's filter/);
  expect((await fences(parseLitmus(text))).summary).toContain("only because of the filter (1:r1=2)");
  const stale = litmusText(["St a 1", "r1 = Ld a; r2 = Ld a"], "r2=0").replace(
    "exists",
    "filter (r1=1)\nexists",
  );
  expect((await check(parseLitmus(stale))).reason.given).toContain("the filter, 1:r1=1");
  expect(run(withClauses("filter (1:r1=3)\nexists (1:r2=0)"), "outcomes").stderr).toContain(
    "warning: -: no final state passes the filter (1:r1=3)",
  );
});

test.each([
  ["forall (a=2)", "forall holds\nCondition: forall (a=2)\n\nA counterexample is ruled out", true],
  ["forall (1:r1=2)", "forall fails\nCondition: forall (1:r1=2)\n\nA memory order that breaks it", false],
  ["", "no condition\n\nNothing was asked.", true],
])("the text of %j reads as what it is", async (clause, words, holds) => {
  const { stdout } = run(withClauses(clause), "check");
  expect(stdout).toContain(`test under wmm: ${words}`);
  expect(stdout).not.toMatch(/forbidden|allowed|not \(true\)/);
  expect(await check(parseLitmus(withClauses(clause)))).toMatchObject({
    holds,
    verdict: holds ? "forbidden" : "allowed",
  });
});

test("under the default model, one line names the own model of C and of x86", () => {
  const x86 = litmusText(["movl $1,(x)"], "x=1", { dialect: "X86_64" });
  const folder = scratch({ "a.litmus": x86, "b.litmus": x86 })();
  expect(wmm(["check", folder]).stderr).toMatch(/^wmm: note: .* its own model is tso .*\n$/);
  expect(wmm(["outcomes", "@C-MP+rlx"]).stderr).toMatch(/^wmm: note: .* its own model is rc11 .*\n$/);
  expect(wmm(["check", folder, "@C-MP+rlx", "-m", "wmm"]).stderr).toBe("");
});

test("a herd log never has two entries of one name for mcompare7 to merge", () => {
  const log = (models) => wmm(["outcomes", "@SB", "--format", "herd", "-m", models]);
  expect(log("tso,wmm")).toMatchObject({ code: 0, stdout: log("tso").stdout });
  const differing = log("sc,tso");
  expect(differing).toMatchObject({ code: 2, stderr: expect.stringContaining("one log for each model") });
  expect(differing.stdout.match(/^Test \S+/gm)).toEqual(["Test SB@sc", "Test SB@tso"]);
});
