import { describe, expect, test } from "vitest";
import { check, loadModel, outcomes, parseLitmus } from "../../src/index.js";
import { printLitmus, withOutcome } from "../../src/arch/litmus.js";
import { herdLog } from "../../src/report/herd-log.js";
import { catModel, statesOf, wmmTest } from "../support/litmus.js";
import { expectRefusal, expectState, meaningOf, oneThread, stateOf } from "./support.js";

/** The condition has this truth for the solver, for a machine, as an outcome, and once printed. */
async function expectTruth(head, condition, truth) {
  const program = parseLitmus(`${head}\nexists (${condition})`);
  const reread = parseLitmus(printLitmus(program));
  expect(meaningOf({ ...reread, warnings: [] })).toEqual(meaningOf({ ...program, warnings: [] }));
  for (const [litmus, options] of [
    [program, {}],
    [program, { machine: "wmm" }],
    [withOutcome(parseLitmus(head), condition), {}],
    [parseLitmus(`${head}\nfilter (${condition})\nexists (true)`), {}],
  ]) {
    expect((await check(litmus, options)).verdict === "allowed").toBe(truth);
  }
}

describe("inequalities", () => {
  const HEAD = `WMM T
{ int s=-1; uint32_t u=-1; uint64_t big=-1; uint8_t b=200; p=s; q=s+8; int t[2]={1,2}; }
P0; r1 = Ld b; r2 = -5;`;

  test.each([
    ["r1<201, r1<=200, r1>199, r1>=200", true],
    ["r1<200 \\/ r1<=199 \\/ r1>200 \\/ r1>=201", false],
    ["r2<-4, r2<0, r2<r1, s<0, s≥−1", true],
    ["u>0, big>0, big>0x7fffffffffffffff, b>127, big>u, u>s", true],
    ["s<5000000000, u>-5000000000, b<256", true],
    ["0 < r1, -6 < r2 <= s < 0, t[0]<t[1]", true],
    ["200 < r1", false],
    ["not r1<200", true],
    ["p<q", true],
    ["p<1 \\/ p>=1", false],
  ])("%s is %s", (condition, truth) => expectTruth(HEAD, condition, truth));

  test("warn of a number that the type reads with another sign", () => {
    const messages = (condition) =>
      parseLitmus(`${HEAD} exists ${condition}`).warnings.map(({ message }) => message);
    expect(messages("u>-1")).toEqual([expect.stringContaining("is read as 4294967295")]);
    expect(messages("s<0x80000000")).toEqual([expect.stringContaining("is read as -2147483648")]);
    expect(messages("(big<0xffffffffffffffff, s>-2, u>-0, r1<r2)")).toEqual([]);
  });

  test.each([
    ["r1>41, r1<43", "allowed"],
    ["r1>41, r1<42", "forbidden"],
    ["0:r1<0, 1:r2>=0", "forbidden"],
  ])("%s is %s of values that cannot be listed", async (condition, verdict) => {
    const litmus = wmmTest(["r1 = Ld b; St a r1", "r2 = Ld a; St b r2"], `${condition}, r1!=0`);
    expect((await check(litmus, { model: catModel("acyclic po-loc | co") })).verdict).toBe(verdict);
  });

  test("are compiled with a C test", async () => {
    const litmus = parseLitmus("C T\n{ x=-3; }\nP0(int* x) { int got = *x; }\nexists (0:got<-2)");
    for (const name of ["wmm", "rc11"])
      expect((await check(litmus, { model: loadModel(name) })).verdict).toBe("allowed");
  });

  test.each([
    [`${HEAD} exists (‸t<1)`, "t is an array"],
    [`${HEAD} exists (1<‸2)`, "expected a register or a location"],
  ])("refuses %j", expectRefusal);
});

describe("arrays", () => {
  const HEAD = `RISCV T
{ int x[2]; int y[2]={0,1}; int8_t b[3]={-1,2}; int one[1]; z=4; 0:a0=&x[1]; 0:t0=1; }
P0; sw t0,0(a0);`;

  test.each([
    ["x={0,1}", true],
    ["x={1,0}", false],
    ["x!={0,1} \\/ b!={255,2,0}", false],
    ["[x]=[y], x[1]=1, m[x]=0, one=0, one={0}", true],
    ["0:a0=&x[1]", true],
  ])("%s is %s", (condition, truth) => expectTruth(HEAD, condition, truth));

  test("are listed whole, with single elements last, as by herd", async () => {
    const litmus = parseLitmus(`${HEAD}\nlocations [x[1]; z; one; b;]\nexists (x={0,1} /\\ not y={0,0})`);
    const state = { b: "{-1,2,0}", one: "0", x: "{0,1}", y: "{0,1}", z: "4", "x[1]": "1" };
    const result = await outcomes(litmus);
    expect(result.states).toEqual([state]);
    expect((await check(litmus)).witness.state).toEqual(state);
    expect(await statesOf(parseLitmus(printLitmus(litmus)), { machine: "sc" })).toEqual(
      await statesOf(litmus),
    );
    expect(herdLog(litmus, result).split("\n")).toEqual(
      expect.arrayContaining([
        "b={-1,2,0}; one=0; x={0,1}; y={0,1}; [z]=4; x[1]=1;",
        "Condition exists (x={0,1} /\\ not (y={0,0}))",
      ]),
    );
  });

  test("never equal a number, except that in WMM the name is the first cell", async () => {
    const litmus = parseLitmus(`${HEAD} exists (x=0)`);
    expect((await check(litmus)).verdict).toBe("forbidden");
    expect(litmus.warnings).toMatchObject([{ message: expect.stringContaining("x[0]") }]);
    await expectTruth("WMM T\n{ int64_t t[2]; }\nP0; St t 1;", "t=1", true);
  });

  test.each([
    [`${HEAD} exists (x=‸{0})`, "x holds 2 values, not 1"],
    [oneThread("RISCV", "int t[2]; p=‸t[3]", "nop"), "t has no element 3"],
  ])("refuses %j", expectRefusal);
});

describe("pointers in the initial state", () => {
  const FORMS = ["*p=x", "* p = &x", "int *p=x", "int **p=&x", "*[p]=x", "y=1, *p=x", "*p; p=x"];

  test.each(["WMM", "RISCV", "X86_64", "X86"])("in %s", (dialect) => {
    for (const form of FORMS) expectState(dialect, form, "", "p=x");
  });

  test.each(FORMS)("%s in C", (form) => {
    const text = `C T\n{ ${form}; int x=ATOMIC_INIT(5); int *0:q; }\nP0(int** p) { int* q = *p; int got = *q; }`;
    expect(stateOf(`${text}\nexists (0:got=*x /\\ 0:q=x)`)).toBe("0:got=5 0:q=x x=5");
  });

  test("may be registers, null or elements", () => {
    expectState("RISCV", "*0:a0=&x; *p; *q=&t[2]; int t[3]", "", "0:x10=x p=0 q=t+8");
  });
});
