import { expect, test, vi } from "vitest";
import { droppedRounds } from "../../src/campaign/trials/loops.js";
import { campaign, check, loadModel, parseLitmus } from "../../src/index.js";
import { campaignOn } from "../campaign/support.js";

// Hides something from the pass, to show that the campaign would notice.
const state = vi.hoisted(() => ({ blinker: undefined }));

vi.mock("../../src/program/loops/trace.js", async (original) => {
  const real = await original();
  class TraceKeeper extends real.TraceKeeper {
    constructor(loop, around, thread) {
      super(loop, state.blinker?.(around) ?? around, thread);
    }
  }
  return { ...real, TraceKeeper };
});

const withoutStores = (code) =>
  code.map((at) => (at.kind === "store" ? { kind: "fence", fence: "none" } : at));

test.each([
  ["ignores live registers", (around) => ({ ...around, live: new Set() })],
  ["drops writes", (around) => ({ ...around, code: withoutStores(around.code) })],
  [
    "lets any load stand in for a read",
    (around) => ({ ...around, rights: { ...around.rights, standsFor: () => true } }),
  ],
])("a pass that %s is caught", async (_, blinker) => {
  state.blinker = blinker;
  const { status, counterexample } = await campaignOn(droppedRounds([loadModel("wmm")]), 1, 3000).finally(
    () => (state.blinker = undefined),
  );
  expect(status).toBe("disagree");
  // A hang that the broken pass makes up may come first, and fails its check.
  if (counterexample.problem) return expect(counterexample.problem).toMatch(/does not show the hang/);
  expect(counterexample.allowedBy).toBe("deeper unrolling under wmm");
  // The pass as it is has the outcome that the broken one lost.
  expect((await check(parseLitmus(counterexample.litmus))).verdict).toBe("allowed");
});

test("a campaign may name one model", async () => {
  const result = await campaign({ claim: "loops", model: "rc11", seed: 2, count: 60 });
  expect([result.status, result.statement]).toEqual(["agree", expect.stringMatching(/under rc11$/)]);
});
