import { describe, expect, it } from "vitest";
import { WMM_S_ANY_TIME } from "../../src/machines/catalogue.js";
import type { Program } from "../../src/program/program.js";
import { FENCED_WRITER, litmus, MP_COMMIT, MP_FENCED, riscv, SB, states, WRC } from "./support.js";

const CHAIN = ["sc", "tso", "pso", "wmm", "wmm-s"];

/** A test, its states under SC, and for each weaker machine the states that it is the first to allow. */
type Case = [name: string, program: Program, sc: string, added?: Record<string, string>];

const allBitsBut = (length: number, missing: string): string =>
  Array.from({ length: 2 ** length }, (_, bits) => bits.toString(2).padStart(length, "0"))
    .filter((state) => state !== missing)
    .join(" ");

const iriw = (fences: string): Program =>
  litmus(
    ["St a 1", `r1 = Ld a; ${fences}; r2 = Ld b`, "St b 1", `r3 = Ld b; ${fences}; r4 = Ld a`],
    "1:r1 1:r2 3:r3 3:r4",
  );
const sb = (fences: string): Program =>
  litmus([`St a 1; ${fences}; r1 = Ld b`, `St b 1; ${fences}; r2 = Ld a`], "0:r1 1:r2");
const wwc = (middle: string): Program => litmus(["St a 2", middle, "r2 = Ld b; St a r2"], "2:r2 a");

const PAPER: Case[] = [
  ["SB", SB, "01 10 11", { tso: "00" }],
  ["SB with Commit", sb("Commit"), "01 10 11", { wmm: "00" }],
  ["SB with Commit; Reconcile", sb("Commit; Reconcile"), "01 10 11"],
  ["SB with Reconcile; Commit", sb("Reconcile; Commit"), "01 10 11", { wmm: "00" }],
  [
    "SBE",
    litmus(
      ["St a 1; r1 = Ld a; Reconcile; r2 = Ld b", "St b 1; r3 = Ld b; Reconcile; r4 = Ld a"],
      "0:r1 0:r2 1:r3 1:r4",
    ),
    "1011 1110 1111",
    { tso: "1010" },
  ],
  ["MP", litmus(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "1:r1 1:r2"), "00 01 11", { pso: "10" }],
  ["MP with Commit", MP_COMMIT, "00 01 11", { wmm: "10" }],
  ["MP with both fences", MP_FENCED, "00 01 11"],
  [
    "MP+Ctrl",
    litmus([FENCED_WRITER, "r1 = Ld b; if (r1 != 1) exit; r2 = Ld a"], "1:r1 1:r2"),
    "00 11",
    { wmm: "10" },
  ],
  [
    "MP+Mem",
    litmus(["St a 1; Commit; St b 100", "r1 = Ld b; St (r1 + a) 42; r2 = Ld a"], "1:r1 1:r2"),
    "01 042 1001",
    { wmm: "1000" },
  ],
  [
    "MP+Data",
    litmus(["St a 1; Commit; St b a", "r1 = Ld b; r2 = Ld r1"], "1:r1 1:r2"),
    "00 a1",
    { wmm: "a0" },
  ],
  ["LB", litmus(["r1 = Ld b; St a 1", "r2 = Ld a; St b 1"], "0:r1 1:r2"), "00 01 10"],
  ["thin air", litmus(["r1 = Ld b; St a r1", "r2 = Ld a; St b r2"], "0:r1 1:r2"), "00"],
  ["per-location SC", litmus(["r1 = Ld a; r2 = Ld a", "St a 1"], "0:r1 0:r2"), "00 01 11"],
  ["WRC", WRC, "000 001 100 101 111", { "wmm-s": "110" }],
  [
    "WRC with Commit",
    litmus(["St a 1", "r1 = Ld a; Commit; St b r1", "r2 = Ld b; Reconcile; r3 = Ld a"], "1:r1 2:r2 2:r3"),
    "000 001 100 101 111",
  ],
  ["WWC", wwc("r1 = Ld a; St b (r1 / 2)"), "00 02 11", { "wmm-s": "12" }],
  ["WWC with Commit", wwc("r1 = Ld a; Commit; St b (r1 / 2)"), "00 02 11"],
  ["IRIW", iriw("Reconcile"), allBitsBut(4, "1010"), { "wmm-s": "1010" }],
  ["IRIW with Commit", iriw("Commit; Reconcile"), allBitsBut(4, "1010")],
];

const ATOMICS: Case[] = [
  ["two increments", litmus(["r1 = FetchAdd a 1", "r2 = FetchAdd a 1"], "0:r1 1:r2 a"), "012 102"],
  [
    "a swap is no fence",
    litmus(["r3 = Swap a 1; r1 = Ld b", "r4 = Swap b 1; r2 = Ld a"], "0:r1 1:r2"),
    "01 10 11",
    { wmm: "00" },
  ],
  [
    "a swap passes stores to other addresses",
    litmus(["St a 1; r3 = Swap b 1", "r1 = Ld b; Reconcile; r2 = Ld a"], "1:r1 1:r2"),
    "00 01 11",
    { pso: "10" },
  ],
  [
    "a compare-and-swap fails on a stale value",
    litmus([FENCED_WRITER, "r1 = Ld b; r2 = Cas a 1 2"], "1:r1 1:r2 a"),
    "001 012 112",
    { wmm: "101" },
  ],
  [
    "a compare-and-swap never succeeds on a stale value",
    litmus([FENCED_WRITER, "r1 = Ld b; r2 = Cas a 0 2"], "1:r1 1:r2"),
    "00 01 11",
  ],
  [
    "a compare-and-swap fails on a buffered value",
    litmus(["St a 1; r3 = Cas a 5 6; r1 = Ld b", "St b 1; Fence; r2 = Ld a"], "0:r1 1:r2"),
    "01 10 11",
    { tso: "00" },
  ],
  [
    "a store-conditional and another thread's store",
    riscv(["lr.w x7,0(x1); sc.w x8,x5,0(x1)", "sw x6,0(x1)"], "0:x7 0:x8 a"),
    "002 012 201 212",
  ],
  [
    "a store-conditional after its own store",
    riscv(["lr.w x7,0(x1); sw x6,0(x1); sc.w x8,x5,0(x1)"], "0:x8 a"),
    "01 12",
  ],
  [
    "a reservation on a buffered store",
    riscv(["sw x5,0(x1); lr.w x7,0(x1); sc.w x8,x0,0(x1)", "sw x6,0(x1); lw x9,0(x1)"], "0:x7 0:x8 1:x9 a"),
    "1000 1010 1020 1022 1111 1121 1122 2000 2020 2122",
  ],
  ["a store-conditional to another address", riscv(["lr.w x7,0(x1); sc.w x8,x5,0(x2)"], "0:x8 b"), "10"],
];

describe.each([...PAPER, ...ATOMICS])("%s", (_name, program, sc, added = {}) => {
  const expected = (machine: string): string[] =>
    [sc, ...CHAIN.slice(0, CHAIN.indexOf(machine) + 1).flatMap((stronger) => added[stronger] ?? [])]
      .flatMap((list) => list.split(" "))
      .sort();

  it.each(CHAIN)("on %s", (machine) => {
    expect(states(program, machine)).toEqual(expected(machine));
    expect(states(program, machine, { plain: true })).toEqual(expected(machine));
  });

  it("on wmm-s with copies at any time", () => {
    expect(states(program, WMM_S_ANY_TIME, { plain: true })).toEqual(expected("wmm-s"));
  });
});
