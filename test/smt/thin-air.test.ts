import { expect, test } from "vitest";
import { check, encode } from "../../src/index.js";
import { catModel, wmmTest } from "../support/litmus.js";

// A model that orders only dependencies, each way for a value to flow being a rule of its own.
const RULES = {
  data: "data",
  address: "addr",
  "forwarded data": "data; rfi",
  "forwarded address": "addr; rfi",
  "forwarded atomic": "[X]; rfi",
};
const modelWithout = (rule) =>
  catModel(
    `acyclic rf \\ po | ${Object.entries(RULES)
      .flatMap(([name, text]) => (name === rule ? [] : text))
      .join(" | ")}`,
  );

const COPY_BACK = "r9 = Ld b; St a r9";

test.each([
  ["data", "r1 = Ld a; St b r1"],
  ["forwarded data", "r1 = Ld a; St c r1; r2 = Ld c; St b r2"],
  ["forwarded atomic", "r1 = FetchAdd a 0; r2 = Ld a; St b r2"],
])("a value comes out of thin air just where the rule for %s is missing", async (rule, code) => {
  const question = wmmTest([code, COPY_BACK], "0:r1=42");
  expect((await check(question, { model: modelWithout(rule) })).verdict).toBe("allowed");
  expect((await check(question, { model: modelWithout() })).verdict).toBe("forbidden");
  expect(await encode(question, { model: modelWithout() })).not.toContain("BitVec");
});

test.each(["address", "forwarded address"])(
  "without the rule for %s, values are not listed",
  async (rule) => {
    const question = wmmTest(["r1 = Ld a; St b r1", COPY_BACK], "0:r1=42");
    expect(await encode(question, { model: modelWithout(rule) })).toContain("BitVec");
  },
);
