import { describe, expect, test } from "vitest";
import { pair } from "../../src/arch/pairing.js";
import { verifyReason } from "../../src/execution/reasons/verify-reason.js";
import { verifyExecution } from "../../src/execution/verify.js";
import { check } from "../../src/index.js";
import { fencesOnlyForbid } from "../../src/models/cat/monotony.js";
import { limitsFrom } from "../../src/questions/options.js";
import { checkText } from "../../src/report/result-text.js";
import { styleFor } from "../../src/report/style.js";
import { explain } from "../../src/smt/explain/explain.js";
import { findWitness } from "../../src/smt/search.js";
import { withZ3 } from "../../src/smt/z3/z3.js";
import { catModel, riscvTest, statesOf, wmmTest } from "../support/litmus.js";

const THREADS = ["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"];
const [SB, INTERLEAVED] = [wmmTest(THREADS, "r1=0, r2=0"), wmmTest(THREADS, "r1=0, r2=1")];

/** SC, as one order of the accesses in which each load reads the latest store. */
const TOTAL = catModel(`include "cos.cat"
  with order from linearisations(M \\ IW, po | rf | co)
  irreflexive fr; order as latest`);

test.each([
  [THREADS],
  [["St a 1; St b 2", "St b 1; St a 2; r1 = Ld b"]],
  [["r1 = Ld a; if (r1 == 0) exit; St b 1", "St a 1; r2 = FetchAdd b 2"]],
])("a total order gives the states of SC: %j", async (threads) => {
  const litmus = wmmTest(threads, "r1=0, a=1, b=1");
  expect(await statesOf(litmus, { model: TOTAL })).toEqual(await statesOf(litmus, { model: "sc" }));
});

test("the order is part of the witness", async () => {
  const model = catModel("with order from linearisations(M \\ IW, po | rf | fr)");
  const result = await check(INTERLEAVED, { model });
  expect(result.witness.orders).toEqual([{ name: "order", events: [0, 1, 2, 3] }]);
  expect(checkText(result, styleFor(false))).toContain("order  e0 → e1 → e2 → e3");
});

test("it may hold initial stores and branches, or be one for each address", async () => {
  const litmus = riscvTest(["lw a0,0(s1); bne a0,x0,L0; L0: sw t1,0(s2)"], "0:a0=0");
  const ordersOf = async (choices) =>
    (await check(litmus, { model: catModel(`with order from ${choices}`) })).witness.orders.map(
      ({ events }) => events,
    );
  expect(await ordersOf("linearisations(~domain(co), rf | po)")).toEqual([
    [{ initial: "x" }, 0, { branch: 0 }, 1],
  ]);
  expect(await ordersOf("generate_orders(M, rf | co)")).toEqual([
    [{ initial: "x" }, 0],
    [{ initial: "y" }, 1],
  ]);
});

test.each([
  ["a path through other events counts", "with o from linearisations(W \\ IW, po | fr)", "forbidden"],
  ["a cycle among other events does not", "with o from linearisations(IW, po | fr)", "allowed"],
  [
    "two orders are independent",
    "with o from linearisations(R, 0) with p from linearisations(R, 0) empty o & p",
    "allowed",
  ],
  ["an order is total", "with o from linearisations(R, 0) empty o", "forbidden"],
  [
    "one may rest on another",
    "with o from linearisations(R, 0) with p from linearisations(R, o) ~empty p \\ o",
    "forbidden",
  ],
  [
    "a recursive set of events is the least",
    "let rec S = IW | S with o from linearisations(S, 0) ~empty o; [R]",
    "forbidden",
  ],
])("%s", async (_, text, verdict) => {
  expect((await check(SB, { model: catModel(text) })).verdict).toBe(verdict);
});

test("a second enumeration of co is independent of one that a check has used", async () => {
  const stores = wmmTest(["St a 1; St a 2; r1 = Ld b"], "r1=0");
  const model = catModel('include "cos.cat" acyclic po | co include "cos.cat" acyclic po^-1 | co');
  expect((await check(stores, { model })).verdict).toBe("allowed");
});

test("a flag is raised if some choice raises it", async () => {
  const model = catModel(
    "with o from linearisations(M \\ IW, po) flag ~acyclic o | rf as early flag ~acyclic o | po as never",
  );
  expect((await check(INTERLEAVED, { model })).flags).toEqual(["early"]);
});

describe("the direct evaluator", () => {
  test("rejects a witness whose order is missing, partial or against the model", async () => {
    const { program, model } = pair(INTERLEAVED, TOTAL);
    const [{ execution }] = await withZ3((z3) => findWitness(z3, program, model, limitsFrom({})).witnesses);
    const verify = (chains) => () =>
      verifyExecution(program, model, { ...execution, orders: [{ name: "order", chains }] }, 2);
    expect(verify([[0, 1, 2, 3]])).not.toThrow();
    for (const chains of [
      [],
      [[0, 1, 2]],
      [
        [0, 1],
        [2, 3],
      ],
      [[0, 1, 2, 3, 3]],
      [[0, 1, 2, 9]],
    ])
      expect(verify(chains)).toThrow("order does not order each of its events once");
    expect(verify([[1, 0, 2, 3]])).toThrow("the axiom order fails");
    expect(verify([[0, 2, 1, 3]])).toThrow("the axiom latest fails");
  });

  test("confirms a reason for every choice, and rejects one that holds for some only", async () => {
    expect(await check(SB, { model: TOTAL })).toMatchObject({
      confirmed: true,
      reason: { axioms: ["order", "latest"], exhaustive: true },
    });
    const { program, model } = pair(SB, TOTAL);
    let reason;
    await withZ3((z3) => explain(z3, program, model, limitsFrom({}), (better) => (reason = better)));
    expect(() => verifyReason(program, model, { ...reason, cycles: reason.cycles.slice(1) }, 2)).toThrow(
      "none of its cycles",
    );
    const grounds = reason.grounds.slice(1);
    const cycles = reason.cycles.filter(({ axiom }) => axiom === "latest");
    const partial = { ...reason, grounds, cycles, exhaustive: false };
    expect(() => verifyReason(program, model, partial, 2)).toThrow("meets all that it lists");
  });
});

test.each([
  ["with o from linearisations(M, po; [F]; po) irreflexive o; fr", true],
  ["with o from linearisations(M \\ range([F]; po), po) irreflexive o; fr", false],
  ["with o from linearisations(range([F]; po), po) empty po \\ o", false],
])("fences only forbid under %s: %s", (text, expected) => {
  expect(fencesOnlyForbid(catModel(text))).toBe(expected);
});

test("an axiom about an order is no guarantee about co", async () => {
  const model = catModel("with o from generate_orders(W, 0) acyclic po-loc | o | rf");
  expect((await check(wmmTest(["St a 1; St a 2"], "a=1"), { model })).verdict).toBe("allowed");
});
