import { expect, test } from "vitest";
import { pair } from "../../src/arch/pairing.js";
import { check, fences, loadModel } from "../../src/index.js";
import { guaranteesFor } from "../../src/models/guarantees.js";
import { statesOf } from "../support/litmus.js";
import { aarch64Test, armTest, loadBuffering, messagePassing, storeBuffering } from "./support.js";

const LOAD = "LDR W9,[X10]";
const verdictOf = async (litmus, options) => (await check(litmus, { explain: false, ...options })).verdict;

// Under tso, wmm, wmm-s and rvwmo: A is allowed and F forbidden.
test.each([
  ["DMB SY", storeBuffering(`STR W1,[X11]; DMB SY; ${LOAD}`), "FFFF"],
  ["DMB ST", storeBuffering(`STR W1,[X11]; DMB ST; ${LOAD}`), "AAAA"],
  ["DMB LD", messagePassing(`LDR W0,[X11]; DMB LD; ${LOAD}`), "FFFF"],
  ["ISB", messagePassing(`LDR W0,[X11]; ISB; ${LOAD}`), "FFFF"],
  ["an address", messagePassing("LDR W0,[X11]; EOR W2,W0,W0; LDR W9,[X10,W2,SXTW]"), "FAAF"],
  ["LDAR after a plain store", storeBuffering("STR W1,[X11]; LDAR W9,[X10]"), "FFFF"],
  ["LDAPR after STLR", storeBuffering("STLR W1,[X11]; LDAPR W9,[X10]"), "AAAA"],
  ["LDAPR", messagePassing(`LDAPR W0,[X11]; ${LOAD}`), "FFFF"],
  [
    "STLR",
    aarch64Test(["STR W1,[X10]; STLR W1,[X11]", `LDAR W0,[X11]; ${LOAD}`], "1:X0=1 /\\ 1:X9=0"),
    "FFFF",
  ],
  ["SWP", storeBuffering(`SWP W1,W0,[X11]; ${LOAD}`), "FAAA"],
  ["SWPA", storeBuffering(`SWPA W1,W0,[X11]; ${LOAD}`), "FFFF"],
  ["a CASA that fails", storeBuffering("STR W1,[X11]; MOV W9,#5; CASA W9,W1,[X10]"), "FFFF"],
  [
    "the condition of a CSEL",
    messagePassing("LDR W0,[X11]; CMP W0,#1; CSEL W2,WZR,WZR,EQ; LDR W9,[X10,W2,SXTW]"),
    "FAAF",
  ],
  [
    "the result of a CAS",
    messagePassing("MOV W0,#1; CAS W0,W3,[X11]; EOR W2,W0,W0; LDR W9,[X10,W2,SXTW]"),
    "FAAF",
  ],
  [
    "ARMv7's DMB ST and ISB",
    armTest(["STR R1,[R10]; DMB ST; STR R1,[R11]", "LDR R0,[R11]; ISB; LDR R9,[R10]"], "1:R0=1 /\\ 1:R9=0"),
    "FFFF",
  ],
])("%s under other models, by the solver and the machines", async (_, litmus, verdicts) => {
  let found = "";
  for (const model of ["tso", "wmm", "wmm-s", "rvwmo"]) {
    found += (await verdictOf(litmus, { model }))[0].toUpperCase();
    if (model !== "rvwmo")
      expect(await statesOf(litmus, { machine: model }), model).toEqual(await statesOf(litmus, { model }));
  }
  expect(found).toBe(verdicts);
});

test("a conditional store depends on its flags under a table, but as in herd not under a cat model", async () => {
  const threads = (last) => ["LDR R9,[R10]; DMB; STR R1,[R11]", `LDR R0,[R11]; CMP R0,#1; ${last}`];
  const [guarded, after] = ["STREQ R1,[R10]", "MOVEQ R2,#1; STR R1,[R10]"].map((last) =>
    armTest(threads(last), "0:R9=1 /\\ 1:R0=1"),
  );
  expect(await verdictOf(guarded, { model: "rmo" })).toBe("forbidden");
  expect(await verdictOf(after, { model: "rmo" })).toBe("allowed");
  expect(await verdictOf(guarded, { model: "armv7" })).toBe("allowed");
});

test.each([{ model: "armv8" }, { machine: "sc" }])("STXR fails after CLREX, by %o", async (options) => {
  const statusAfter = (between) =>
    statesOf(aarch64Test([`LDXR W0,[X10]; ${between}; STXR W2,W1,[X10]`], "0:X2=0"), options);
  expect(await statusAfter("CLREX")).toEqual(["0:X2=1"]);
  expect(await statusAfter("CBZ W0,L; CLREX; L:")).toEqual(["0:X2=0", "0:X2=1"]);
});

const INCREMENT = "LDR W5,[X11]; ADD W5,W5,#1; STR W5,[X11]";

test.each([
  "SEVL; 1: WFE; 2: LDAXR W0,[X10]; CBNZ W0,1b; STXR W2,W1,[X10]; CBNZ W2,2b",
  "L: YIELD; MOV W0,WZR; CASA W0,W1,[X10]; CBNZ W0,L",
])("the lock %s holds for any number of rounds", async (lock) => {
  const code = `${lock}; ${INCREMENT}; STLR WZR,[X10]`;
  const result = await check(aarch64Test([code, code], "y=1"), { model: "armv8", explain: false });
  expect(result).toMatchObject({ verdict: "forbidden", bounded: false });
  expect(result.problems ?? []).toEqual([]);
});

test("a lock that is never given back hangs", async () => {
  const code = "L: MOV W0,WZR; CASA W0,W1,[X10]; CBNZ W0,L";
  const { problems } = await check(aarch64Test([code, code], "x=1"), { model: "armv8" });
  expect(problems.map(({ kind }) => kind)).toEqual(["hang"]);
});

test("a reason names the pick", async () => {
  const litmus = loadBuffering("LDR W0,[X11]; CMP W0,#1; CSEL W2,W1,W1,EQ; STR W2,[X10]");
  expect(JSON.stringify((await check(litmus, { model: "armv8" })).reason)).toContain("pick-data");
});

test.each([
  [
    aarch64Test(["STR W1,[X10]; STR W1,[X11]", `LDR W0,[X11]; ${LOAD}`], "1:X0=1 /\\ 1:X9=0"),
    ["DMB ST", "DMB LD"],
  ],
  [storeBuffering(`STR W1,[X11]; ${LOAD}`), ["DMB SY"]],
  [
    aarch64Test(["STR W1,[X10]; STLR W1,[X11]", `LDR W0,[X11]; CBZ W0,L; ${LOAD}; L:`], "1:X0=1 /\\ 1:X9=0"),
    ["DMB LD"],
  ],
  [
    armTest(
      ["STR R1,[R10]; STR R1,[R11]", "LDR R0,[R11]; CMP R0,#1; BNE L; LDR R9,[R10]; L:"],
      "1:R0=1 /\\ 1:R9=0",
    ),
    ["DMB ST", "ISB"],
  ],
])("a repair takes the cheapest barriers: %#", async (litmus, expected) => {
  const repair = await fences(litmus, { model: "native" });
  expect(repair.fences.map(({ fence }) => fence)).toEqual(expected);
});

test("a repair leaves each IT with its instructions", async () => {
  const threads = [
    "CMP R1,#1; itt eq; streq R1,[R10]; streq R1,[R11]",
    "LDR R0,[R11]; CMP R0,#1; it eq; ldreq R9,[R10]",
  ];
  const { litmus } = await fences(armTest(threads, "1:R0=1 /\\ 1:R9=0"), { model: "armv7" });
  const rows = litmus.match(/^ .*\|.*$/gm).map((row) => row.split(/[|;]/).map((cell) => cell.trim()));
  const column = (thread) => rows.map((row) => row[thread]).join("; ");
  expect(column(0)).toMatch(/it eq; streq R1,\[R10]; DMB ST; it eq; streq/);
  expect(column(1)).toMatch(/DMB; it eq; ldreq/);
});

test("armv8 is known to have no thin air, unless an atomic computes", () => {
  const isKnown = (code) => {
    const { program, model } = pair(aarch64Test([`${code}; STR W0,[X10]`], "x=1"), loadModel("armv8"));
    return guaranteesFor(program, model).noThinAir;
  };
  expect([isKnown("LDR W0,[X11]"), isKnown("LDADD W1,W0,[X11]")]).toEqual([true, false]);
});
