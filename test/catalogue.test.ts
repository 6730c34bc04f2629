import { expect, test } from "vitest";
import { check } from "../src/index.js";
import { MACHINE_NAMES } from "../src/machines/catalogue.js";
import { models, tests } from "./support/catalogue.js";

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
