import fc from "fast-check";
import { expect, test } from "vitest";
import { check, loadModel, outcomes, parseLitmus } from "../../src/index.js";
import { NO_GUARANTEES } from "../../src/models/guarantees.js";
import { randomLitmus } from "../support/programs.js";

const programs = randomLitmus().map((text) => parseLitmus(text));
const listing = async (program, options) => {
  const { states, bounded, limit } = await outcomes(program, options);
  expect(limit ?? "no run ends").toContain("no run ends");
  return { states, bounded, limit };
};

test.each(["sc", "tso", "pso", "wmm", "wmm-s"])(
  "the %s axioms and machine have the same outcomes",
  async (name) => {
    const model = loadModel(name);
    const property = fc.asyncProperty(programs, async (program) => {
      expect(await listing(program, { model })).toEqual(await listing(program, { machine: name }));
    });
    await fc.assert(property, { seed: 5, numRuns: 80 });
  },
);

test("leaving out what a cat model is known to forbid changes no outcome", async () => {
  const property = fc.asyncProperty(
    programs,
    fc.constantFrom("wmm-s", "rvwmo", "rc", "alpha-handbook"),
    async (program, name) => {
      const model = loadModel(name);
      expect(await listing(program, { model })).toEqual(
        await listing(program, { model: { ...model, guarantees: NO_GUARANTEES } }),
      );
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 30 });
});

test.each(["tso", "wmm", "wmm-s"])("each verdict under %s comes with a run or a reason", async (name) => {
  const model = loadModel(name);
  const seen = new Set();
  const property = fc.asyncProperty(
    programs,
    fc.array(fc.nat(), { minLength: 8, maxLength: 8 }),
    async (program, dice) => {
      // Each value from a state of its own, so that some outcomes are allowed and some are not.
      const { states } = await outcomes(program, { machine: name });
      fc.pre(states.length > 1);
      const wanted = Object.keys(states[0]).map((key, index) => [
        key,
        states[dice[index % 8] % states.length][key],
      ]);
      const outcome = wanted.map((entry) => entry.join("=")).join(" /\\ ");
      const { verdict, trace, reason } = await check(program, { model, outcome, trace: true });
      seen.add(verdict);
      expect(verdict).toBe(
        states.some((state) => wanted.every(([key, value]) => state[key] === value))
          ? "allowed"
          : "forbidden",
      );
      if (verdict === "allowed") expect(trace.steps.length).toBeGreaterThan(0);
      else expect(reason.kind).not.toBe("unexplained");
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 40 });
  expect(seen.size).toBe(2);
});
