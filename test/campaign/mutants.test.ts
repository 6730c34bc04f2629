import { expect, test } from "vitest";
import { equivalence } from "../../src/campaign/trials/trials.js";
import { campaign, check, loadModel, parseLitmus } from "../../src/index.js";
import { SIDE_CONDITIONS, wmmWithout } from "../machines/broken-machines.js";
import { wmmWith } from "../support/litmus.js";
import { isImplied, variants } from "../support/mutants.js";
import { campaignOn } from "./support.js";

const SEEDS = Array.from({ length: Number(process.env.MUTANT_SEEDS ?? 2) }, (_, seed) => seed + 1);

test("changing one cell of WMM's table gives 20 variants, of which 5 are implied", () => {
  expect([variants.length, variants.filter(isImplied).length]).toEqual([20, 5]);
});

test.each(variants.filter((variant) => !isImplied(variant)))(
  "%s→%s set to %s is caught, and shrunk",
  async (...variant) => {
    const model = wmmWith(...variant);
    for (const seed of SEEDS) {
      const { status, counterexample } = await campaign({ model, machine: "wmm", seed, jobs: 1 });
      expect(status).toBe("disagree");
      const litmus = parseLitmus(counterexample.litmus);
      expect(litmus.threads.flatMap(({ code }) => code).length).toBeLessThanOrEqual(8);
      const verdicts = [
        (await check(litmus, { model })).verdict,
        (await check(litmus, { machine: "wmm" })).verdict,
      ];
      expect(verdicts).toEqual(
        counterexample.allowedBy === "the variant axioms"
          ? ["allowed", "forbidden"]
          : ["forbidden", "allowed"],
      );
      expect(counterexample.evidence.verdict).toBe("allowed");
    }
  },
);

test.each(variants.filter(isImplied))("%s→%s set to %s survives", async (...variant) => {
  const count = process.env.MUTANT_SEEDS ? 2000 : 200;
  expect(
    await campaign({ model: wmmWith(...variant), machine: "wmm", seed: 1, count, jobs: 1 }),
  ).toMatchObject({ status: "agree", programs: count });
});

test.each(SIDE_CONDITIONS)("a WMM machine without %s is caught", async (without) => {
  for (const seed of SEEDS) {
    const { counterexample } = await campaignOn(equivalence(loadModel("wmm"), wmmWithout(without)), seed);
    expect(counterexample.forbiddenBy).toBe("the wmm axioms");
    expect(counterexample.evidence.trace.steps.length).toBeGreaterThan(0);
    expect((await check(parseLitmus(counterexample.litmus))).verdict).toBe("forbidden");
  }
});
