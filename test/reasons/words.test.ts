import { describe, expect, test } from "vitest";
import { verifyReason } from "../../src/execution/reasons/verify-reason.js";
import { check, loadModel, parseLitmus } from "../../src/index.js";
import { pair } from "../../src/arch/pairing.js";
import { limitsFrom } from "../../src/questions/options.js";
import { figuresOf } from "../../src/report/graph/figures.js";
import { checkText } from "../../src/report/result-text.js";
import { styleFor } from "../../src/report/style.js";
import { explain } from "../../src/smt/explain/explain.js";
import { withZ3 } from "../../src/smt/z3/z3.js";
import { catModel, litmusText, riscvTest, wmmTest } from "../support/litmus.js";

const textOf = (result) => checkText(result, styleFor(false));
const restsOn = ({ restsOn, events }) => restsOn.map((id) => events[id].instruction);

const cLock = (thread) => `P${thread}(atomic_int* taken, int* total) {
  while (atomic_exchange_explicit(taken, 1, memory_order_acquire)) {}
  *total += 5;
  atomic_store_explicit(taken, 0, memory_order_release);
}`;
const riscvLock =
  "L: amoswap.w.aq a0,t1,(s1); bnez a0,L; lw a1,0(s2); addi a1,a1,1; sw a1,0(s2); fence rw,w; sw x0,0(s1)";
const wmmLock = "L: r1 = Cas l 0 1; if (r1 != 0) goto L; Reconcile; r2 = Ld c; St c (r2 + 1); Commit; St l 0";

describe.each([
  ["rc11", parseLitmus(`C lock\n{ }\n${cLock(0)}\n${cLock(1)}\nexists (total=5)`), /acquire/, /release/],
  ["rvwmo", riscvTest([riscvLock, riscvLock], "y=1"), /\.aq/, /fence rw,w/],
  ["rmo", riscvTest([riscvLock, riscvLock], "y=1"), /\.aq/, /fence rw,w/],
  ["wmm", wmmTest([wmmLock, wmmLock], "c=1"), /Reconcile/, /Commit/],
  ["wmm-s", wmmTest([wmmLock, wmmLock, wmmLock], "c=2"), /Reconcile/, /Commit/],
])("a lock under %s", (model, lock, acquire, release) => {
  test("leads with the case that its fences rule out, and gives coherence and atomicity a line", async () => {
    const result = await check(lock, { model, unroll: 1 });
    const { cycles, exhaustive, given } = result.reason;
    expect(exhaustive).toBe(true);
    expect(cycles[0].lapse).toBeUndefined();
    expect(restsOn(cycles[0])).toEqual(
      expect.arrayContaining([expect.stringMatching(acquire), expect.stringMatching(release)]),
    );
    expect(given).toContain("leave no trace");
    const text = textOf(result);
    expect(text).toMatch(/\(atomicity\)|break coherence or atomicity/);
    const named = /fences or memory orders:\n((?: {2}.*\n)+)/.exec(text)[1];
    expect([acquire.test(named), release.test(named)]).toEqual([true, true]);
    expect(figuresOf(result).length).toBeLessThanOrEqual(2);
  });
});

test("each disjunct has its own cycle, even one within an address", async () => {
  const threads = ["St a 1; Commit; St b 1; St b 2", "r1 = Ld b; r2 = Ld b; Reconcile; r3 = Ld a"];
  const { reason, confirmed } = await check(wmmTest(threads, "r1=2 /\\ r2=1 \\/ r2=1 /\\ r3=0"));
  expect([reason.exhaustive, reason.given, confirmed]).toEqual([true, undefined, true]);
  expect(reason.cycles.map(({ lapse }) => lapse)).toEqual([undefined, "coherence", "coherence"]);
});

test.each(["armv8", "rvwmo", "wmm"])(
  "a store inside an exclusive pair is a lapse of atomicity under %s",
  async (model) => {
    const threads = ["LDXR W0,[X1]; MOV W2,#1; STXR W3,W2,[X1]", "MOV W2,#2; STR W2,[X1]"];
    const text = litmusText(threads, "0:X0=0 /\\ 0:X3=0 /\\ x=1", {
      dialect: "AArch64",
      init: "0:X1=x; 1:X1=x;",
    });
    const { reason } = await check(parseLitmus(text), { model });
    expect(reason.cycles.map(({ lapse }) => lapse)).toEqual(["atomicity"]);
  },
);

test("an axiom that has no cycle is named as given, and not passed over", async () => {
  const model = catModel(
    "acyclic po | rf | fr as order\nempty range([IW]; rf) & domain(po; [W]) as no-early-read",
  );
  const threads = ["r1 = Ld a; St b 1", "r2 = Ld b; St a 1"];
  const { reason } = await check(wmmTest(threads, "r1=r2"), { model });
  expect(reason).toMatchObject({ exhaustive: true, cycles: [{ axiom: "order" }] });
  expect(reason.given).toContain("no-early-read");
});

test("the copies of an instruction in a loop are numbered", async () => {
  const result = await check(wmmTest(["St a 1", "L: r1 = Ld a; r2 = r2 + 1; if (r1 == 0) goto L"], "r2=2"));
  expect(result.witness.events.map(({ round }) => round)).toEqual([undefined, 1, 2]);
  expect(textOf(result)).toContain("L: r1 = Ld a (round 2)");
});

test.each([
  ["lr.w a0,(s1); sc.w a1,t1,(s2)", "another address than the reservation's"],
  ["lr.w a0,(s1); sc.w a2,t1,(s1); sc.w a1,t1,(s1)", "it has no reservation"],
])("a store-conditional that cannot succeed is named with its cause: %s", async (code, cause) => {
  const { summary } = (await check(riscvTest([code], "0:a1=0"))).reason;
  expect(summary.match(/always fails/g)).toHaveLength(1);
  expect(summary).toContain(cause);
});

test.each([
  ["sw.rl t1,0(s1); lw.aq a0,0(s2)", "rvwmo-zalasr"],
  ["sw.rl t1,0(s1); lw a0,0(s2)", undefined],
])("rvwmo points to its stricter reading only where that forbids the outcome: %s", async (code, stricter) => {
  const result = await check(
    riscvTest([code, "sw t1,0(s2); fence rw,rw; lw a0,0(s1)"], "0:a0=0 /\\ 1:a0=0"),
    {
      model: "rvwmo",
    },
  );
  expect([result.verdict, result.forbiddenUnder]).toEqual(["allowed", stricter]);
  expect(textOf(result).includes("--model rvwmo-zalasr")).toBe(stricter !== undefined);
});

test("a picture has no po between unsequenced operands", async () => {
  const litmus = parseLitmus("C sum\n{ }\nP0(int* x, int* y, int* z) { *z = *x + *y; }\nexists (z=0)");
  const [{ diagram }] = figuresOf(await check(litmus, { model: "rc11" }));
  expect(diagram.arrows.map(({ from, to }) => [from.row, to.row])).toEqual([
    [0, 2],
    [1, 2],
  ]);
});

describe("the check of a reason rejects", async () => {
  const model = loadModel("wmm");
  const threads = ["St a 1; Commit; St b 1", "r1 = Ld b; Reconcile; r2 = Ld a"];
  const programFor = (outcome) => pair(wmmTest(threads, outcome), model).program;
  const reasonFor = async (outcome) => {
    let found;
    await withZ3((z3) =>
      explain(z3, programFor(outcome), model, limitsFrom({}), (better) => (found = better)),
    );
    return found;
  };
  const reason = await reasonFor("r1=1, r2=0");
  const [cycle] = reason.cycles;
  const withStep = (index, change) => ({
    cycles: [{ ...cycle, steps: cycle.steps.with(index, { ...cycle.steps[index], ...change }) }],
  });
  const wrongCell = { keptBy: { row: "St", column: "St" } };

  test.each([
    ["a false edge", withStep(2, { relation: "co" }), "there is no co"],
    ["a wrong cell in a cycle", withStep(0, wrongCell), "Inst-Order forbids"],
    ["program order that is not kept", withStep(0, { keptBy: undefined }), "Inst-Order forbids"],
    ["a wrong axiom", { cycles: [{ ...cycle, axiom: "Ld-Val" }] }, "Ld-Val forbids"],
    [
      "a wrong cell in the list",
      { grounds: reason.grounds.with(0, { ...reason.grounds[0], ...wrongCell }) },
      "needed",
    ],
    ["a list that is not shown to be minimal", { needs: [] }, "needed"],
  ])("%s", (_, change, problem) => {
    expect(verifyReason(programFor("r1=1, r2=0"), model, reason, 2)).toBe(true);
    expect(() => verifyReason(programFor("r1=1, r2=0"), model, { ...reason, ...change }, 2)).toThrow(problem);
  });

  test("a reason for another outcome, or for one that is allowed", async () => {
    expect(() => verifyReason(programFor("r1=0"), model, reason, 2)).toThrow("lacks the outcome");
    expect(() => verifyReason(programFor("r2=0"), model, reason, 2)).toThrow("meets all that it lists");
    const byValue = await reasonFor("r1=7");
    expect(() => verifyReason(programFor("r1=1"), model, byValue, 2)).toThrow("can supply");
  });
});
