import { expect, test } from "vitest";
import { simulatedCores } from "../../src/campaign/trials/cores.js";
import { CORE_KINDS } from "../../src/timing/cores.js";
import { campaignOn } from "../campaign/support.js";
import { BROKEN_CORES } from "./broken-cores.js";
import { configWith, CRAMPED } from "./support.js";

test.each(Object.entries(BROKEN_CORES))("the campaign catches %s", async (_, kind) => {
  const { status, counterexample } = await campaignOn(simulatedCores([kind]));
  expect(status).toBe("disagree");
  expect(counterexample).toMatchObject({
    allowedBy: `the simulated ${kind.name} core`,
    forbiddenBy: kind.name,
    evidence: { verdict: "forbidden" },
  });
});

test("the cores stay inside their models when every queue and cache is all but full", async () => {
  const result = await campaignOn(simulatedCores(CORE_KINDS, configWith(CRAMPED)), 2, 120);
  expect(result).toMatchObject({ status: "agree", programs: 120 });
  expect(result.nonSc).toBeGreaterThan(0);
});
