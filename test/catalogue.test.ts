import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, encode, loadModel, parseLitmus } from "../src/index.js";
import { MACHINE_NAMES } from "../src/machines/catalogue.js";
import { shippedModelNames } from "../src/models/load.js";
import { hasProgram, ROOT } from "./support/cli.js";

const tests = readdirSync(join(ROOT, "litmus"), { recursive: true })
  .filter((file) => file.endsWith(".litmus"))
  .map((file) => parseLitmus(readFileSync(join(ROOT, "litmus", file)), file));
const models = new Map(shippedModelNames().map((name) => [name, loadModel(name)]));

test.each(tests.map((litmus) => [litmus.file, litmus]))("%s meets its Expect line", async (_, litmus) => {
  expect(litmus.expectations.length).toBeGreaterThan(0);
  for (const { model, verdict } of litmus.expectations) {
    const ways = [
      ...(models.has(model) ? [{ model: models.get(model) }] : []),
      ...(MACHINE_NAMES.includes(model) ? [{ machine: model }] : []),
    ];
    expect(ways.length, model).toBeGreaterThan(0);
    for (const options of ways) {
      const result = await check(litmus, options);
      expect(result.verdict, `${model}, ${result.engine}`).toBe(verdict);
      expect(result.reason?.kind).not.toBe("unexplained");
    }
  }
});

// A is allowed and F forbidden, under sc, tso, pso, wmm, wmm-s, alpha, rmo and rc.
test.each([
  ["SBE", "FAAAAAAA"],
  ["WRC", "FFFFAFFA"],
  ["WWC", "FFFFAFFF"],
  ["IRIW", "FFFFAFFA"],
  ["SB", "FAAAAAAA"],
  ["MP", "FFAAAAAA"],
  ["LB", "FFFFFAAA"],
  ["MP+Ctrl", "FFFAAAAA"],
  ["MP+Mem", "FFFAAAAA"],
  ["MP+Data", "FFFAAAFF"],
  ["CoRR", "FFFFFFAA"],
  ["OOTA", "FFFFFFFF"],
  ["RMO-dependency", "FFFAAAFF"],
])("the Expect line of %s has the paper's verdicts", (name, verdicts) => {
  const { expectations } = tests.find((litmus) => litmus.name === name);
  const letter = (model) =>
    expectations.find((expectation) => expectation.model === model)?.verdict[0].toUpperCase();
  expect(["sc", "tso", "pso", "wmm", "wmm-s", "alpha", "rmo", "rc"].map(letter).join("")).toBe(verdicts);
});

test("no shipped model lets a value out of thin air", async () => {
  const thinAir = tests.find(({ name }) => name === "OOTA");
  for (const [name, model] of models)
    if (name !== "rc11") expect((await check(thinAir, { model })).verdict, name).toBe("forbidden");
});

describe.skipIf(!hasProgram("z3"))("another Z3", () => {
  test.each([...models.keys()])("gives the same verdicts on the scripts for %s", async (name) => {
    const asked = tests.filter(({ dialect }) => name !== "rc11" || dialect === "C");
    const model = models.get(name);
    const scripts = await Promise.all(asked.map((litmus) => encode(litmus, { model })));
    expect(scripts.every((script) => script.endsWith("(check-sat)\n"))).toBe(true);
    const answers = spawnSync("z3", ["-in"], { input: scripts.join("(reset)\n"), encoding: "utf8" })
      .stdout.trim()
      .split("\n");
    const results = await Promise.all(asked.map((litmus) => check(litmus, { model, explain: false })));
    expect(answers).toEqual(results.map(({ verdict }) => (verdict === "allowed" ? "sat" : "unsat")));
  });

  test("takes a user's text in a script as a comment", async () => {
    const hostile =
      'WMM x|)(assert_false)<script>"\n"one\n(assert false)\r(assert false) | ; \\"\n{ }\nP0;\nSt a 1;\nexists (a=1)';
    const script = await encode(parseLitmus(hostile));
    expect(script).toContain("; (assert false)");
    expect(spawnSync("z3", ["-in"], { input: script, encoding: "utf8" }).stdout).toBe("sat\n");
  });
});
