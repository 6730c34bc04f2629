import fc from "fast-check";
import { expect, test } from "vitest";
import { pair } from "../../src/arch/pairing.js";
import { candidateExecutions } from "../../src/execution/reasons/enumerate.js";
import { InvalidExecution, replay } from "../../src/execution/replay.js";
import { verifyExecution } from "../../src/execution/verify.js";
import { loadModel, parseLitmus } from "../../src/index.js";
import { theoremOf, theoryOf } from "../../src/proof/induction/theorem.js";
import { Evaluator, tuplesOf } from "../../src/proof/logic/evaluate.js";
import { callText, symbolsOf } from "../../src/proof/logic/script.js";
import { State } from "../../src/proof/logic/state.js";
import { quantified } from "../../src/proof/logic/syntax.js";
import { ScriptRunner } from "../../src/smt/z3/scripts.js";
import { Deadline } from "../../src/text/deadline.js";
import { anyTable } from "../support/brute-force.js";
import { riscvTest, wmmTest } from "../support/litmus.js";
import { randomLitmus } from "../support/programs.js";
import { judgeOf, meaningsOfEvents } from "./link.js";

const SCALE = Number(process.env.LINK_RUNS ?? 15) / 15;
const UNROLL = 1;

/** Each has an execution that just one axiom of WMM-S rules out, or that only stores that are not atomic allow. */
const DIRECTED = [
  ...[
    ["St a 1; St a 2", "r1 = Ld a; r2 = Ld a"],
    ["r1 = Ld a; St b 1", "r2 = Ld b; St a 1"],
    ["St a 1; Commit; St b 1", "r1 = Ld b; Reconcile; r2 = Ld a"],
    ["St a 1", "r1 = Ld a; St b 1", "r2 = Ld b; Reconcile; r3 = Ld a"],
    ["St a 1", "r1 = Ld a; Commit; St b 1", "r2 = Ld b; Reconcile; r3 = Ld a"],
    ["r1 = Swap a 1; Reconcile; r2 = Ld b", "r3 = Swap b 1; Reconcile; r4 = Ld a"],
    ["r1 = Swap a 1", "r2 = Swap a 2"],
  ].map((threads) => wmmTest(threads, "a=0")),
  riscvTest(["lr.w a0,0(s1); sc.w a1,t1,0(s1)", "sw t2,0(s1)"], "x=0"),
];

/** Candidate executions of the directed programs, and some of random ones, with only Commit and Reconcile as fences. */
function candidates(count) {
  const wmm = loadModel("wmm");
  const random = fc.sample(randomLitmus({ maxOperations: 2 }), { seed: 1, numRuns: count });
  return [...DIRECTED, ...random.map((text) => parseLitmus(text))].flatMap((test, index) => {
    const { program } = pair(test, wmm);
    const all = candidateExecutions(program, UNROLL, () => true) ?? [];
    const every = index < DIRECTED.length ? 1 : Math.ceil(all.length / 4);
    return all.filter((_, at) => at % every === 0).map((execution) => ({ program, execution }));
  });
}

function isAllowed(program, model, execution) {
  try {
    return Boolean(verifyExecution(program, model, execution, UNROLL));
  } catch (error) {
    if (error instanceof InvalidExecution) return false;
    throw error;
  }
}

/** The execution's events keep their ids, and the initial stores follow them. */
function structureOf(program, execution) {
  const { reservations } = replay(program, execution, UNROLL);
  const addresses = [...new Set(execution.events.flatMap(({ address }) => address ?? []))];
  const events = [
    ...execution.events.map((event, id) => ({
      ...event,
      kind: reservations.has(id) ? "StCond" : event.kind,
      reserves: [...reservations.values()].includes(id),
    })),
    ...addresses.map((address) => ({
      kind: "St",
      thread: -1,
      address,
      written: program.memory.get(address) ?? 0n,
    })),
  ];
  const initialOf = (x) => execution.events.length + addresses.indexOf(events[x].address);
  const rf = (x, y) => execution.readsFrom.has(y) && x === (execution.readsFrom.get(y) ?? initialOf(y));
  return {
    events,
    sizes: { Event: events.length, Processor: 1 },
    meanings: { ...meaningsOfEvents(events), rf },
  };
}

/** A memory order that has the execution's coherence order, and is near to program order. */
function someMemoryOrder({ events, coherence }, dice) {
  const keys = events.map(({ instruction }) => instruction + (dice.next().value % 40) / 10);
  const order = [...events.keys()].sort((x, y) => keys[x] - keys[y]);
  const left = new Map([...coherence].map(([address, stores]) => [address, [...stores]]));
  return order.map((id) => (events[id].written === undefined ? id : left.get(events[id].address).shift()));
}

test("the formulas of a table's axioms agree with the direct evaluator", () => {
  const [dice] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: 1, numRuns: 1 });
  const tables = [
    ...["sc", "tso", "pso", "wmm"].map((name) => loadModel(name)),
    ...fc.sample(anyTable, { seed: 1, numRuns: 4 }),
  ];
  const theories = tables.map((table) => theoryOf(theoremOf(table, "sc")));
  const judges = theories.map((theory) => judgeOf(theory, "axiom"));
  const falseAssumptions = judgeOf(theories[0], "assume");
  const seen = new Set();
  for (const { program, execution } of candidates(16 * SCALE)) {
    const structure = structureOf(program, execution);
    expect(falseAssumptions(structure)).toEqual([]);
    tables.forEach((table, index) => {
      const memoryOrder = someMemoryOrder(execution, dice);
      const mo = (x, y) => memoryOrder.indexOf(x) < memoryOrder.indexOf(y);
      const broken = judges[index]({ ...structure, meanings: { ...structure.meanings, mo } });
      expect(broken.length === 0).toBe(isAllowed(program, table, { ...execution, memoryOrder }));
      seen.add(broken.join());
    });
  }
  expect([...seen]).toEqual(expect.arrayContaining(["", "Inst-Order", "Ld-Val", "StCond-Atomicity"]));
});

/** The axioms, with all but the times filled in, and the execution's coherence order, as SMT-LIB. */
function constraintsOnTimes(theory, structure, { coherence }) {
  const state = State.arbitrary(theory);
  const evaluator = new Evaluator(state.signature, structure);
  const isTime = ({ range }) => range === "Time";
  const timed = new Map();
  const text = (term, scope) => {
    if (!timed.has(term)) timed.set(term, symbolsOf(state.signature, [term]).some(isTime));
    if (!timed.get(term)) return String(evaluator.value(term, scope));
    const bound = (names, values) => Object.fromEntries(names.map((name, index) => [name, values[index]]));
    if (term.kind === "apply") {
      const { name, parameters, body } = state.signature.symbols.get(term.name);
      const args = term.args.map((arg) => evaluator.value(arg, scope));
      return body ? text(body, bound(parameters, args)) : `(${name} ${args[0]})`;
    }
    if (term.kind === "forall") {
      const tuples = tuplesOf(term.variables.map(() => structure.sizes.Event));
      const cases = tuples.map((tuple) => text(term.body, { ...scope, ...bound(term.variables, tuple) }));
      return `(and ${[...new Set(cases)].join(" ")})`;
    }
    const [first, ...rest] = term.operands;
    const left = text(first, scope);
    if (left === "false" && ["->", "and"].includes(term.operator)) return String(term.operator === "->");
    return callText(term.operator.replace("->", "=>"), [
      left,
      ...rest.map((operand) => text(operand, scope)),
    ]);
  };
  const axioms = theory
    .facts("axiom")
    .map(({ name, parameters, formula }) => [
      name,
      text(state.read(quantified("forall", parameters, formula)), {}),
    ]);
  const orders = [...coherence.values()].map(
    (stores) => `(< 0 ${stores.map((x) => `(reaches ${x})`).join(" ")})`,
  );
  return [...axioms, ["coherence", `(and true ${orders.join(" ")})`]];
}

test("times that meet the five axioms exist exactly if wmm-s.cat allows the execution, and each axiom counts", async () => {
  const model = loadModel("wmm-s");
  const theory = theoryOf(theoremOf(model, "wmm-s"));
  const unneeded = new Set(["1b", "2", "3", "4", "5", "Rmw-Atomicity", "StCond-Atomicity"]);
  const verdicts = [];
  await new ScriptRunner().session(new Deadline(), (ask) => {
    ask("(declare-fun executes (Int) Int) (declare-fun reaches (Int) Int)");
    for (const { program: mapped, execution } of candidates(16 * SCALE)) {
      const { program, model: paired } = pair(mapped, model);
      const constraints = constraintsOnTimes(theory, structureOf(program, execution), execution);
      const hasTimesWithout = (dropped) => {
        const kept = constraints.flatMap(([name, text]) => (name === dropped ? [] : `(assert ${text})`));
        return ask(`(push) ${kept.join("")} (check-sat) (pop)`) === "sat";
      };
      verdicts.push(isAllowed(program, paired, execution));
      expect(hasTimesWithout()).toBe(verdicts.at(-1));
      for (const name of verdicts.at(-1) ? [] : unneeded) if (hasTimesWithout(name)) unneeded.delete(name);
    }
  });
  expect([...unneeded]).toEqual([]);
  expect(verdicts).toContain(true);
});
