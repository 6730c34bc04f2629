import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findMachine } from "../../src/machines/catalogue.js";
import { FmSchedule } from "../../src/machines/search/ooo/fm-schedule.js";
import { SAFEGUARDS } from "../../src/machines/hardware/pipeline.js";
import { OooMachine } from "../../src/machines/ooo-machine.js";
import type { Tree } from "../../src/machines/hardware/trees.js";
import { finalState, type Program } from "../../src/program/program.js";
import { finalValuesOf } from "../../src/program/ending.js";
import { replayMove } from "../../src/machines/common/trace.js";
import { flowingIn, fmOn, litmus, riscv, run, states, WRC } from "./support.js";

/** Loads and stores of two addresses, some of them dependent or fenced, in threads of the given lengths. */
function programs(lengths: readonly number[]): fc.Arbitrary<Program> {
  const access = fc.record({
    isLoad: fc.boolean(),
    address: fc.constantFrom("a", "a", "b", "b", "(a + r0 - r0)"),
    fence: fc.constantFrom("", "", "Commit;", "Reconcile;"),
  });
  return fc
    .tuple(...lengths.map((length) => fc.array(access, { minLength: length, maxLength: length })))
    .map((threads) => {
      const observed = ["a", "b"];
      let stored = 0;
      const code = threads.map((accesses, thread) =>
        accesses
          .map(({ isLoad, address, fence }, at) => {
            if (isLoad) observed.push(`${thread}:r${at}`);
            return (at > 0 ? fence : "") + (isLoad ? `r${at} = Ld ${address}` : `St ${address} ${++stored}`);
          })
          .join(";"),
      );
      return litmus(code, observed.join(" "), "WMM test\n{ a=0; b=0; }");
    });
}

/** In each of these, some plain run squashes work or waits at the commit slot. */
const SPECULATIVE: Record<string, Program> = {
  "a branch": litmus(["St a 1", "r1 = Ld a; if (r1 == 0) exit; r2 = Ld a"], "1:r1 1:r2"),
  "a loop": litmus(["St a 1", "L: r1 = Ld a; if (r1 == 0) goto L"], "1:r1"),
  "a pointer": litmus(["St b a", "r1 = Ld b; r2 = Ld r1"], "1:r1 1:r2", "WMM test\n{ a=1; }"),
  "a late store address": litmus(["St b 1", "r1 = Ld b; St (a + r1) 2; r2 = Ld a"], "1:r1 1:r2"),
  "a late load address": litmus(["St a 1", "r1 = Ld b; r2 = Ld (a + r1); r3 = Ld a"], "1:r2 1:r3"),
  "forwarding past a load": litmus(["St a 1", "r1 = Ld a; St a 2; r2 = Ld a"], "1:r1 1:r2 a"),
  "forwarding behind a Reconcile": litmus(["St a 1", "Reconcile; St a 2; r1 = Ld a"], "1:r1 a"),
  "an atomic": litmus(["St a 1", "St a 2; r1 = FetchAdd a 4; r2 = Ld a"], "1:r1 1:r2 a"),
  "a reservation": riscv(["sw x5,0(x1)", "lr.w x7,0(x1); sc.w x8,x6,0(x1)"], "1:x7 1:x8 a"),
};

describe.each(["ccm-ooo", "fm-ooo"])("the reduced %s has the plain one's outcomes and runs", (name) => {
  const machine = findMachine(name)!;

  function expectSameAsPlain(program: Program): void {
    expect(states(program, machine)).toEqual(states(program, machine, { plain: true }));
    const system = machine.plain(program, 2);
    for (const outcome of run(program, machine).outcomes) {
      const { start, steps } = outcome.run();
      const state = system.initialStates()[start];
      for (const move of steps) replayMove(system, state, move);
      expect(finalState(program, finalValuesOf(system.ending(state)!))).toEqual(outcome.state);
    }
  }

  it.each(Object.entries(SPECULATIVE))("with %s", (_title, program) => {
    expectSameAsPlain(program);
  });

  it("on random programs", () => {
    fc.assert(fc.property(programs([2, 2]), expectSameAsPlain), { seed: 1, numRuns: 15, unbiased: true });
  });
});

it("a shared segment has the same outcomes under the plain rules", () => {
  const program = litmus(["St a 1", "r1 = Ld a; St a 2", "r2 = Ld a"], "1:r1 2:r2 a");
  expect(states(program, "fm-ooo")).toEqual(states(program, "fm-ooo", { plain: true }));
});

/** Lets any request enter a shared segment at any time. */
function unfocused(tree: Tree): OooMachine {
  const memory = flowingIn(tree);
  return new OooMachine("unfocused", { memory, safeguards: SAFEGUARDS }, (request) => {
    const schedule = new FmSchedule(memory, request);
    return {
      forced: (state) => schedule.forced(state),
      choices: (state, issues) => schedule.choices(state, issues, undefined),
    };
  });
}

it.each<[Tree, number[], number]>([
  [[[0, 1], 2], [2, 2, 2], 60],
  [[[[0, 1], 2], 3], [1, 2, 1, 2], 10],
  [
    [
      [0, 1],
      [2, 3],
    ],
    [1, 2, 1, 2],
    10,
  ],
])("putting off moves into shared segments loses no outcome of %j", (tree, lengths, numRuns) => {
  const property = fc.property(programs(lengths), (program) => {
    expect(states(program, fmOn(tree))).toEqual(states(program, unfocused(tree)));
  });
  fc.assert(property, { seed: 1, numRuns, unbiased: true });
});

it("a load can wait in a shared segment, ahead of a store, for a value that comes later", () => {
  const program = litmus(
    ["St a 1", "r1 = Ld a; St b r1", "r2 = Ld a", "r3 = Ld b; St a (r3 + 1)"],
    "1:r1 2:r2 3:r3 a",
  );
  expect(states(program, fmOn([[[0, 2], 1], 3]))).toContain("1211");
});

it.each<[Tree]>([[[0, 1, 2]], [[[0, 1, 2]]], [[[[0, 1], 2]]], [[[[0, 1]], 2]]])(
  "a binary tree covers %j",
  (tree) => {
    const shown = states(WRC, fmOn(tree));
    expect(shown).toEqual(expect.arrayContaining(states(WRC, "wmm")));
    expect(states(WRC, fmOn([[0, 1], 2]))).toEqual(expect.arrayContaining(shown));
  },
);
