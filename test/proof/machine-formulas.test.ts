import fc from "fast-check";
import { expect, test } from "vitest";
import { loadModel, parseLitmus } from "../../src/index.js";
import { PSO, SC, TSO, WMM, WMM_S, WMM_S_ANY_TIME } from "../../src/machines/catalogue.js";
import { theoremOf, theoryOf } from "../../src/proof/induction/theorem.js";
import { Evaluator } from "../../src/proof/logic/evaluate.js";
import { Step } from "../../src/proof/logic/step.js";
import { apply } from "../../src/proof/logic/syntax.js";
import { SIDE_CONDITIONS, wmmWithout } from "../machines/broken-machines.js";
import { riscvTest, wmmTest } from "../support/litmus.js";
import { randomLitmus } from "../support/programs.js";
import { theoremWithout } from "./broken-rules.js";
import { judgeOf, LinkedRun } from "./link.js";

const RUNS = Number(process.env.LINK_RUNS ?? 15);
const theoryFor = (machine) => theoryOf(theoremOf(loadModel("wmm"), machine));
const distinct = (texts) => [...new Set(texts)].filter(Boolean).sort();

// Random programs seldom pile up stores to one address.
const CROWDED = [
  wmmTest(
    [
      "St a 1; St a 2; Commit; r1 = Ld a",
      "St a 3; r2 = Ld a; r3 = Ld a",
      "r4 = Ld a; r5 = Ld a; Reconcile; St a 4",
    ],
    "a=0",
  ),
  riscvTest(
    [
      "sw t1,0(s1); lr.w a0,0(s1); sw t2,0(s1); sc.w a1,t1,0(s1)",
      "sw t2,0(s2); sw t2,0(s1); amoadd.w a0,t1,0(s1)",
      "lr.w a0,0(s1); sc.w a1,t2,0(s1); lw a2,0(s1)",
    ],
    "x=0",
  ),
];

/** Calls `visit` at each state of some seeded runs. */
function walk(theory, machine, visit, runs = RUNS) {
  const [dice] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: 1, numRuns: 1 });
  const random = fc.sample(randomLitmus(), { seed: 1, numRuns: runs }).map((text) => parseLitmus(text));
  for (const program of random.map((other, index) => CROWDED[index % 4] ?? other)) {
    const run = new LinkedRun(theory, machine.plain(program, 1));
    for (;;) {
      const steps = run.machineSteps();
      if (visit(run, steps) === "stop") return;
      if (steps.length === 0) break;
      run.take(steps[dice.next().value % steps.length]);
    }
  }
}

test.each([
  ["sc", SC],
  ["tso", TSO],
  ["pso", PSO],
  ["wmm", WMM],
  ["wmm-s", WMM_S_ANY_TIME],
])("in each state of real runs, the formulas of %s allow exactly the machine's steps", (name, machine) => {
  const theory = theoryFor(name);
  const falseAssumptions = judgeOf(theory, "assume");
  const fired = new Set();
  walk(theory, machine, (run, steps) => {
    expect(distinct(run.formulaSteps())).toEqual(distinct(steps.map(({ text }) => text)));
    for (const { move } of steps) fired.add(move.rule);

    const structure = run.structure();
    expect(falseAssumptions(structure)).toEqual([]);
    const { before } = new Step(theory, []);
    const isFinished = new Evaluator(before.signature, structure).value(before.read(apply("finished")));
    if (run.state.processors.every(({ s }) => s.kind === "done"))
      expect(isFinished).toBe(run.system.ending(run.state) !== undefined);
  });
  expect([...fired].sort()).toEqual(
    distinct(Object.values(machine.definition.rules).map((rule) => rule.name)),
  );
});

test("the formulas start where the machine does", () => {
  const theory = theoryFor("wmm");
  const run = new LinkedRun(theory, WMM.plain(CROWDED[0], 1));
  const start = run.picture();
  // Any state will do to start from.
  for (let steps = 0; steps < 6; steps++) run.take(run.machineSteps().at(-1));
  expect(run.picture()).not.toBe(start);
  const [step, structure] = [new Step(theory, theory.blocks("initially")), run.structure()];
  const after = run.pictureAfter(step, new Evaluator(step.before.signature, structure), structure);
  expect(after).toEqual({ executed: [0], text: start });
});

test("wmm-s has the formulas' steps, but copies only for the load that comes next", () => {
  let copies = 0;
  walk(theoryFor("wmm-s"), WMM_S, (run, steps) => {
    const { state } = run;
    const allowed = run.formulaSteps();
    expect(allowed).toEqual(expect.arrayContaining(distinct(steps.map(({ text }) => text))));
    if (state.boundLoad !== undefined)
      return void expect(steps.map(({ event }) => event.kind)).toEqual(["Ld"]);
    // Completeness copies a store for any next load that is to read it.
    const forLoads = state.processors.flatMap((p) =>
      WMM_S_ANY_TIME.definition.rules.copy.predicate(p, state).flatMap((choice) => {
        const store = state.processors.flatMap(({ sb }) => sb).find(({ tag }) => tag === choice);
        const isRead = p.s.mayLoad && p.s.cell === store.cell && p.s.loads(store.word);
        return isRead ? [{ rule: "WMM-S-Copy", processor: p.index, choice }] : [];
      }),
    );
    copies += forLoads.length;
    expect(steps.map(({ move }) => move).filter(({ rule }) => rule === "WMM-S-Copy")).toEqual(forLoads);
  });
  expect(copies).toBeGreaterThan(10);
});

test.each(SIDE_CONDITIONS)(
  "the machine without %s leaves WMM's formulas, and keeps to its own",
  (condition) => {
    const wmm = theoryFor("wmm");
    let differs = false;
    const visit = (run, steps) => {
      const own = distinct(run.formulaSteps());
      expect(own).toEqual(distinct(steps.map(({ text }) => text)));
      const { state, history } = run;
      const proper = Object.assign(new LinkedRun(wmm, run.system), { state, history });
      differs = String(distinct(proper.formulaSteps())) !== String(own);
      return differs && "stop";
    };
    walk(theoryOf(theoremWithout(condition)), wmmWithout(condition), visit, 100);
    expect(differs).toBe(true);
  },
);
