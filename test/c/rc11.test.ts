import { readdirSync, readFileSync } from "node:fs";
import { parse } from "node:path";
import { describe, expect, test } from "vitest";
import { languageOf, loadModel } from "../../src/arch/models.js";
import type { Model } from "../../src/models/model.js";
import { check } from "../../src/questions/check.js";
import { encode } from "../../src/questions/encode.js";
import { parseLitmus, type LitmusTest } from "../../src/questions/options.js";
import { outcomes } from "../../src/questions/outcomes.js";
import { herdLog } from "../../src/report/herd-log.js";
import { checkText } from "../../src/report/result-text.js";
import { styleFor } from "../../src/report/style.js";
import { CATALOGUE, catalogued, cTest } from "./support.js";
import { catModel } from "../support/litmus.js";

const rc11 = loadModel("rc11");
const verdictOf = async (litmus: LitmusTest, model: Model | string = rc11): Promise<string> =>
  (await check(litmus, { model, explain: false })).verdict;

test.each(readdirSync(CATALOGUE).map((file) => parse(file).name))(
  "%s meets its Expect line",
  async (name) => {
    const litmus = catalogued(name);
    expect(litmus.expectations.map(({ model }) => model)).toEqual(["rc11", "wmm", "wmm-s"]);
    for (const { model, verdict } of litmus.expectations)
      expect(await verdictOf(litmus, model), model).toBe(verdict);
  },
);

describe("each axiom of rc11", () => {
  const text = readFileSync(new URL("../../encodings/rc11.cat", import.meta.url), "utf8");
  const needing: Record<string, LitmusTest> = {
    coherence: catalogued("C-MP+rel+acq"),
    atomicity: cTest(["fetch_add(x, 1, relaxed);", "fetch_add(x, 1, relaxed);"], "x=1"),
    sc: catalogued("C-SB+sc"),
    "no-thin-air": cTest(
      ["int a = load(x, relaxed); store(y, 1, relaxed);", "int b = load(y, relaxed); store(x, 1, relaxed);"],
      "a=1, b=1",
    ),
  };

  test.each(rc11.kind === "cat" ? rc11.axioms.map(({ name }) => name) : [])("%s is needed", async (axiom) => {
    expect(await verdictOf(needing[axiom]!)).toBe("forbidden");
    const without = catModel(text.replace(new RegExp(`^.* as ${axiom}$`, "m"), ""));
    expect(await verdictOf(needing[axiom]!, without)).toBe("allowed");
  });
});

describe("plain data", () => {
  const [release, acquire] = ["store(x, 1, release);", "int a = load(x, acquire);"];
  const attempt = (orders: string): string => `int a = 9; compare_exchange_strong(x, &a, 5, ${orders});`;

  test.each([
    ["a release and an acquire", false, release, acquire, ""],
    ["a consume", false, release, "int a = load(x, consume);", ""],
    [
      "fences",
      false,
      "fence(release); store(x, 1, relaxed);",
      "int a = load(x, relaxed); fence(acquire);",
      "",
    ],
    [
      "a later store of the releasing thread",
      false,
      "store(x, 2, release); store(x, 1, relaxed);",
      acquire,
      "",
    ],
    [
      "another thread's read-modify-write",
      false,
      "store(x, 3, release);",
      acquire,
      "fetch_sub(x, 2, relaxed);",
    ],
    ["a failure that acquires", false, release, attempt("relaxed, acquire"), ""],
    ["a failure that does not", true, release, attempt("acquire, relaxed"), ""],
    [
      "another thread's store",
      true,
      "store(x, 2, release);",
      acquire,
      "if (load(x, relaxed)) store(x, 1, relaxed);",
    ],
    ["a relaxed store", true, "store(x, 1, relaxed);", acquire, ""],
    ["a relaxed fence", true, release, "int a = load(x, relaxed); fence(relaxed);", ""],
  ])("handed over by %s races: %s", async (_, races, writer, reader, third) => {
    const litmus = cTest([`*d = 1; ${writer}`, `${reader} int b = 1; if (a == 1) b = *d;`, third], "b=0");
    const { verdict, flags } = await check(litmus, { model: rc11, explain: false });
    expect([verdict, flags !== undefined]).toEqual([races ? "allowed" : "forbidden", races]);
  });

  test.each([
    ["*d = 1;", "*d = 1;", true],
    ["*x = 1;", "load(x, seq_cst);", true],
    ["int a = *d;", "int b = *d;", false],
    ["*d = 1; *d = 2;", "store(x, 1, relaxed);", false],
  ])("%s beside %s races: %s", async (first, second, races) => {
    const { flags } = await outcomes(cTest([first, second], "true"), { model: rc11 });
    expect(flags !== undefined).toBe(races);
  });

  test("that races is named in text and in JSON", async () => {
    const result = await check(catalogued("C-MP+race"), { model: rc11 });
    expect(result.flags).toEqual(["undefined:data-race"]);
    expect(checkText(result, styleFor(false))).toContain("data race");
  });

  test("that races makes a herd log say Undef", async () => {
    const litmus = catalogued("C-MP+race");
    const log = herdLog(litmus, await outcomes(litmus, { model: rc11 }));
    expect(log.split("\n").filter((line) => /^(Undef|Flag)/.test(line))).toEqual(["Undef", "Flag *undef*"]);
  });
});

test.each([
  ["seq_cst", "forbidden"],
  ["acq_rel", "allowed"],
])("store buffering with %s fences is %s", async (order, verdict) => {
  const thread = (mine: string, other: string): string =>
    `store(${mine}, 1, relaxed); fence(${order}); int a = load(${other}, relaxed);`;
  expect(await verdictOf(cTest([thread("x", "y"), thread("y", "x")], "0:a=0, 1:a=0"))).toBe(verdict);
});

test("a weak compare-exchange fails for no reason as source, and not once it is compiled", async () => {
  const litmus = cTest(["int e = 0, ok = compare_exchange_weak(x, &e, 1, relaxed, relaxed);"], "ok=0");
  expect([await verdictOf(litmus), await verdictOf(litmus, "wmm")]).toEqual(["allowed", "forbidden"]);
});

describe("a model judges source", () => {
  test.each([
    ["acyclic po; [SC] | rf", true],
    ["flag ~empty NA \\ IW as plain", true],
    ["let unused = ACQ\nacyclic po | rf", false],
    ["acyclic po; [A | RMW] | rf", false],
  ])("by what its checks use: %j", (text, expected) => {
    expect(languageOf(catModel(text)) !== undefined).toBe(expected);
  });

  test("and then refuses another dialect", async () => {
    const litmus = parseLitmus("WMM T\nP0;\nSt a 1;");
    for (const question of [check, outcomes, encode]) {
      await expect(question(litmus, { model: rc11 })).rejects.toThrow("cannot judge T, a WMM test");
    }
  });
});
