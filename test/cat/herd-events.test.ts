import { describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { catModel, riscvTest, wmmTest } from "../support/litmus.js";

// Each verdict on a RISC-V test here is also herd7 7.57's.
const checkUnder = (axiom, litmus) =>
  check(litmus, { model: catModel(`include "cos.cat" acyclic po-loc | rf | co | fr\n${axiom} as order`) });
const verdictOf = async (axiom, litmus) => (await checkUnder(axiom, litmus)).verdict;

describe("a conditional branch of RISC-V is an event", () => {
  const storeBuffering = (between) =>
    riscvTest(
      [
        `sw t1,0(s1); ${between}; L0: lw a0,0(s2)`,
        `sw t1,0(s2); ${between.replace("L0", "L1")}; L1: lw a0,0(s1)`,
      ],
      "0:a0=0 /\\ 1:a0=0",
    );
  const loose = "acyclic po \\ (W * R) | rfe | co | fr";

  test("through which program order passes", async () => {
    const { verdict, reason } = await checkUnder(loose, storeBuffering("beq t1,t2,L0"));
    expect(verdict).toBe("forbidden");
    const [{ edges, events }] = reason.cycles;
    expect(events.map(({ kind }) => kind)).toEqual(["St", "Ld", "St", "Ld"]);
    expect(edges.map(({ from, to, relation }) => `${from} ${relation} ${to}`).sort()).toEqual([
      "0 po; a branch; po 1",
      "1 fr 2",
      "2 po; a branch; po 3",
      "3 fr 0",
    ]);
  });

  test("that is no access, and is left out of a witness", async () => {
    const tight = "acyclic (po \\ (W * R)) & (M * M) | rfe | co | fr";
    const { witness } = await checkUnder(tight, storeBuffering("beq t1,t2,L0"));
    expect(witness.events.map(({ kind }) => kind)).toEqual(["St", "Ld", "St", "Ld"]);
  });

  test("unlike a jump, or a branch in the paper's notation", async () => {
    expect(await verdictOf(loose, storeBuffering("j L0"))).toBe("allowed");
    const threads = ["St a 1; if (r9 == 1) exit; r1 = Ld b", "St b 1; if (r9 == 1) exit; r2 = Ld a"];
    expect(await verdictOf(loose, wmmTest(threads, "r1=0, r2=0"))).toBe("allowed");
  });

  test.each([
    [0, "forbidden"],
    [1, "allowed"],
  ])("that exists only where it runs, and depends on earlier branches: a0=%i", async (read, verdict) => {
    const threads = ["sw t1,0(s1)", "lw a0,0(s1); bne a0,x0,L0; beq t1,t2,L0; L0: lw a1,0(s2)"];
    expect(await verdictOf("empty ctrl; [~M]", riscvTest(threads, `1:a0=${read}`))).toBe(verdict);
  });

  test("also at the loop bound", async () => {
    const spin = riscvTest(["sw t1,0(s1)", "L0: lw a0,0(s1); beq a0,x0,L0"], "1:a0=2");
    const everyLoadHasABranchAfter = "empty R \\ domain(po; [~M])";
    expect(await checkUnder(everyLoadHasABranchAfter, spin)).toMatchObject({
      verdict: "forbidden",
      bounded: true,
    });
  });
});

test.each([
  ["1:a0=1", "allowed"],
  ["1:a0=1 /\\ x=1", "forbidden"],
  ["1:a0=0 /\\ x=1", "allowed"],
  ["1:a0=1 /\\ y=0", "forbidden"],
])(
  "FW has the last store, initial or not, of each address that is observed: %s",
  async (outcome, verdict) => {
    const litmus = riscvTest(["sw t1,0(s1)", "lw a0,0(s1); lw a1,0(s2)"], outcome);
    expect(await verdictOf("empty [FW]; rf", litmus)).toBe(verdict);
  },
);
