import { describe, expect, test } from "vitest";
import { check, compare, parseLitmus } from "../../src/index.js";
import { wmmWith } from "../support/litmus.js";

describe("compare", () => {
  test.each([
    ["sc", "tso", 4, "tso"],
    ["tso", "pso", 4, "pso"],
    ["wmm", "alpha", 4, "alpha"],
    ["wmm", "pso", 5, "wmm"],
    ["wmm", "wmm-s", 5, "wmm-s"],
    ["wmm", "rvwmo", 4, "rvwmo"],
  ])("%s and %s differ within %i instructions", async (first, second, most, allowedBy) => {
    const { counterexample } = await compare(first, second, { jobs: 1 });
    expect(counterexample.allowedBy).toBe(allowedBy);
    expect([4, most]).toContain(counterexample.instructions);
    const verdict = async (model) => (await check(parseLitmus(counterexample.litmus), { model })).verdict;
    expect([await verdict(allowedBy), await verdict(counterexample.forbiddenBy)]).toEqual([
      "allowed",
      "forbidden",
    ]);
  });

  test("one way, it passes over what only the second model allows", async () => {
    const options = { oneWay: true, max: 4, jobs: 1 };
    expect(await compare("sc", "tso", options)).toMatchObject({
      status: "agree",
      statement: "tso allows every outcome that sc does",
    });
    const { counterexample } = await compare("tso", "sc", options);
    expect(counterexample).toMatchObject({ allowedBy: "tso", instructions: 4 });
  });

  test("finds a difference that takes a dependency", async () => {
    const { counterexample } = await compare(wmmWith("Ld", "St", "same-address"), "alpha-handbook", {
      max: 4,
      jobs: 1,
    });
    expect(counterexample).toMatchObject({ allowedBy: "variant", instructions: 4 });
  });

  test("says when there is none up to a size", async () => {
    expect(await compare("sc", "tso", { max: 3 })).toMatchObject({
      status: "agree",
      coverage: expect.stringContaining("up to 3 instructions"),
    });
  });
});
