import { expect, test } from "vitest";
import { loadModel } from "../../src/index.js";
import { inductionOf } from "../../src/proof/induction/obligations.js";
import { Prover } from "../../src/proof/induction/prover.js";
import { proofOf, theoremOf, theoryOf } from "../../src/proof/induction/theorem.js";
import { Deadline } from "../../src/text/deadline.js";
import { SIDE_CONDITIONS } from "../machines/broken-machines.js";
import { wmmWith } from "../support/litmus.js";
import { isImplied, variants } from "../support/mutants.js";
import { theoremWithout } from "./broken-rules.js";

const prover = new Prover();
const WMM = theoremOf(loadModel("wmm"), "wmm");

/** One failure is enough, so only the obligations whose names match are tried. */
async function firstFailure(theorem, names) {
  for (const obligation of proofOf(theorem).obligations.filter(({ name }) => names.test(name))) {
    const settled = await prover.settle(obligation, new Deadline());
    if (!settled.holds) return { name: obligation.name, ...settled };
  }
}

test.each(variants.filter((variant) => !isImplied(variant)))(
  "%s→%s set to %s is not proved",
  async (row, column, cell) => {
    // The machine breaks a stronger table, and cannot follow a weaker one.
    const isStronger = cell === true || (cell === "same-address" && row === "St" && column === "Ld");
    const names = isStronger ? /^soundness.* invariant 8$/ : /^completeness.*(can fire|never stuck)/;
    const failure = await firstFailure(theoremOf(wmmWith(row, column, cell), "wmm"), names);
    expect(failure.holds).toBe(false);
    expect(failure.counterexample.events.length).toBeGreaterThan(1);
  },
);

const BREAKS = {
  "store-purges-ib": "St keeps invariant 5",
  "load-drops-staler": "Ld-m keeps invariant 6d",
  "dequeue-skips-buffered": "DeqSb keeps invariant 5",
  "commit-waits": "Com keeps invariant 8",
  "reconcile-clears": "Rec keeps invariant 6b",
};

test.each(SIDE_CONDITIONS)("the machine without %s is not proved", async (condition) => {
  const names = new RegExp(`^soundness: ${BREAKS[condition]}$`);
  expect(await firstFailure(theoremWithout(condition), names)).toMatchObject({ holds: false });
  expect(await firstFailure(WMM, names)).toBeUndefined();
});

test("a counterexample is the smallest, and shows buffers and orders", async () => {
  const { counterexample } = await firstFailure(theoremWithout("commit-waits"), /Com keeps invariant 8/);
  expect(counterexample.events).toMatchObject([
    { processor: null, text: "St a 0" },
    { processor: "P0", text: "St a 1" },
    { processor: "P0", text: "Commit" },
  ]);
  expect(counterexample.state).toContainEqual({ name: "sb of P0", before: "e1", after: "e1" });
  expect(counterexample.state).toContainEqual({ name: "mo", before: "", after: "e2" });
  expect(counterexample).toMatchObject({ step: ["F = e2"], failsFor: ["X = e1", "Y = e2"] });
});

test.each([
  ["wmm", "wmm-s", /^soundness: Copy keeps/],
  ["wmm-s", "wmm", /never stuck/],
])("the axioms of %s are not proved of the %s machine", async (model, machine, names) => {
  expect(await firstFailure(theoremOf(loadModel(model), machine), names)).toMatchObject({ holds: false });
});

test("invariants that contradict each other prove every step, but no step is possible", async () => {
  const absurd = { ...WMM, rules: `${WMM.rules} invariant absurd "no event exists": X != X` };
  const { obligations, situations } = proofOf(absurd);
  const named = (list, name) => list.find((it) => it.name === `soundness: ${name}`);
  expect(await prover.settle(named(obligations, "St keeps invariant 8"), new Deadline())).toEqual({
    holds: true,
  });
  expect(await prover.isPossible(named(situations, "St"), new Deadline())).toMatchObject({ holds: null });
});

test("an obligation that runs out of time is unknown", async () => {
  const [obligation] = proofOf(WMM).obligations;
  expect(await prover.settle(obligation, new Deadline(1e-9))).toMatchObject({ holds: null });
});

test.each([
  ["completeness", "action cheat(S) { require St(S)  m(X) := X = S }", "m is the machine's"],
  ["completeness", "action cheat(S) { require St(S)  rf(X, Y) := false }", "rf is given"],
  ["completeness", "action cheat(S) { require St(S)  take S from head }", "S is in use"],
  ["completeness", "action cheat(S) { require St(S)  use memory(S) }", "memory is no fact"],
  ["completeness", "action cheat(S) { do St(S)  require false }", "must start with its only"],
  ["soundness", "ghost St(S) { sb(p, X) := false }", "sb is the machine's"],
  ["soundness", "initially { m(X) := false }", "m is initialised twice"],
])("a proof of %s may not say: %s", (half, text, problem) => {
  const theory = theoryOf({ ...WMM, rules: `${WMM.rules} ${text}` }, half);
  expect(() => inductionOf(half, theory)).toThrow(problem);
});
