import { expect, test } from "vitest";
import { failedConstruction } from "../../src/campaign/trials/constructions.js";
import { list, machineSide, solverSide } from "../../src/campaign/trials/trial.js";
import { campaign, loadModel } from "../../src/index.js";
import { WMM } from "../../src/machines/catalogue.js";
import { limitsFrom } from "../../src/questions/options.js";
import { loadZ3 } from "../../src/smt/z3/z3.js";
import { wmmTest } from "../support/litmus.js";

test.each(["sc", "tso", "pso", "wmm", "wmm-s"])(
  "the %s axioms and machine agree in a campaign",
  async (model) => {
    const result = await campaign({ model, seed: 7, count: 120 });
    expect(result).toMatchObject({ status: "agree", programs: 120, unanswered: 0 });
    expect(result.distinct).toBeGreaterThan(110);
    expect([result.nonSc > 0, result.nonWmm > 0]).toEqual([model !== "sc", model === "wmm-s"]);
    expect(result.constructions).toBe(model === "wmm" ? result.outcomes : 0);
    expect(Object.keys(result.rules)).toContain(
      model === "sc" ? "SC-Ld" : model === "wmm-s" ? "WMM-S-Copy" : `${model.toUpperCase()}-DeqSb`,
    );
  },
);

test("a construction that fails is noticed", async () => {
  const program = wmmTest(["r1 = Ld a; Commit; Commit", "St a 1"], "r1=1");
  const [z3, limits, table] = [await loadZ3(), limitsFrom({}), loadModel("wmm")];
  const sides = {
    axioms: list(z3, solverSide(table), program, limits),
    machine: list(z3, machineSide(WMM), program, limits),
  };
  expect(failedConstruction(program, table, sides, 2)).toBeUndefined();
  for (const { witness } of sides.axioms.outcomes.values()) witness.execution.memoryOrder.reverse();
  expect(failedConstruction(program, table, sides, 2).problem).toContain("completeness");

  const mp = wmmTest(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0");
  const weak = {
    axioms: list(z3, solverSide(table), mp, limits),
    machine: list(z3, machineSide(WMM), mp, limits),
  };
  expect(failedConstruction(mp, { ...table, order: loadModel("sc").order }, weak, 2).problem).toMatch(
    /soundness.*Inst-Order/,
  );
});

test("a program that hits a limit is counted apart, and never as agreement", async () => {
  const result = await campaign({ seed: 1, count: 30, maxStates: 40 });
  expect(result).toMatchObject({ status: "incomplete", finished: true, programs: 30 });
  expect(result.unanswered).toBeGreaterThan(0);
  expect(result.unansweredCases[0].why).toContain("limit");
});
