import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import type { Machine } from "../../src/machines/common/machine.js";
import { ccmWithout, fmWithout } from "./broken-machines.js";
import { binaryTrees } from "../../src/machines/hardware/trees.js";
import type { Trace } from "../../src/machines/common/trace.js";
import { isSatisfied, outcomeOf } from "../../src/program/condition.js";
import { valuesOfState, type Program } from "../../src/program/program.js";
import { LimitError } from "../../src/text/errors.js";
import { randomLitmus } from "../support/programs.js";
import { fmOn, litmus, MP_FENCED, riscv, run, states, WRC } from "./support.js";

const PAPER = new URL("../../litmus/paper/", import.meta.url);

function paperTest(file: string): Program {
  return parseLitmus(readFileSync(new URL(file, PAPER)));
}

/** A run that ends in the test's own outcome. */
function witness(name: string, machine: string): Trace | undefined {
  const program = paperTest(`${name}.litmus`);
  const wanted = outcomeOf(program.condition);
  const { outcomes } = run(program, machine);
  return outcomes.find(({ state }) => isSatisfied(wanted, valuesOfState(program, state)))?.trace();
}

function notesOf({ steps }: Trace): string[] {
  return steps.map(({ rule, note }) => `${rule} ${note}`);
}

describe.each([
  ["ccm-ooo", "wmm"],
  ["fm-ooo", "wmm-s"],
])("%s", (machine, model) => {
  it.each(["SB", "SBE", "MP", "MP+Commit", "MP+Ctrl", "MP+Mem", "MP+Data", "RMO-dependency"])(
    "shows %s",
    (name) => {
      expect(witness(name, machine)).toBeDefined();
    },
  );

  it.each(["LB", "OOTA", "CoRR"])("never shows %s", (name) => {
    expect(witness(name, machine)).toBeUndefined();
  });

  it(`has just the outcomes of ${model} on the paper's tests`, () => {
    for (const file of readdirSync(PAPER)) {
      const program = paperTest(file);
      expect(states(program, machine), file).toEqual(states(program, model));
    }
  });

  it(`stays inside ${model} on random programs`, () => {
    const property = fc.property(randomLitmus(), (text) => {
      const program = parseLitmus(text);
      const allowed = states(program, model, { unroll: 1 });
      const shown = states(program, machine, { unroll: 1 });
      // A failing compare-and-swap and a load-reserved can be stale in the model, but not here.
      if (/Cas|lr\.w/.test(text)) expect(allowed).toEqual(expect.arrayContaining(shown));
      else expect(shown).toEqual(allowed);
    });
    fc.assert(property, { seed: 1, numRuns: 60, unbiased: true });
  });

  it("lets only one of two store-conditionals succeed on the same value", () => {
    const increment = "lr.w x7,0(x1); addi x7,x7,1; sc.w x8,x7,0(x1)";
    expect(states(riscv([increment, increment], "0:x8 1:x8 a"), machine)).toEqual([
      "002",
      "011",
      "101",
      "110",
    ]);
  });

  it.each([true, false])("is not refused or bounded by work that is squashed (plain: %s)", (plain) => {
    const wrongPath = litmus(["r1 = Ld a; if (r1 == 0) exit; r2 = 1 / r1; L: r3 = Ld b; goto L"], "0:r1");
    const wrongValue = litmus(["St a 1; r1 = Ld a; r2 = Ld (b + 1 / r1)"], "0:r1");
    expect(run(wrongPath, machine, { plain }).bounded).toBe(false);
    expect(states(wrongValue, machine, { plain })).toEqual(["1"]);
  });

  it("is refused or bounded by work that commits", () => {
    expect(() => run(litmus(["r1 = Ld a; r2 = 1 / r1"], "0:r2"), machine)).toThrow(/no defined result/);
    expect(() => run(riscv(["sw x5,0(x1)", "lb x7,1(x1)"], "1:x7"), machine)).toThrow(/mixed-size/);
    expect(run(litmus(["L: r1 = Ld a; if (r1 == 0) goto L", "St a 1"], "0:r1"), machine).bounded).toBe(true);
  });

  it("stops at the limit of states", () => {
    expect(() => run(WRC, machine, { maxStates: 5 })).toThrow(LimitError);
  });
});

it.each(["WRC", "WWC", "IRIW"])("%s needs a shared segment", (name) => {
  expect(witness(name, "ccm-ooo")).toBeUndefined();
  expect(notesOf(witness(name, "fm-ooo")!)).toContainEqual(
    expect.stringMatching(/^FM-Bypass .* in segment\(/),
  );
});

it.each([
  ["MP+Ctrl", "OOO-Fetch enters the ROB, predicted not taken"],
  ["MP+Mem", "OOO-Resolve has the address a+100"],
  ["MP+Data", "OOO-Predict is predicted to read a"],
])("%s comes from speculation", (name, step) => {
  expect(notesOf(witness(name, "ccm-ooo")!)).toContain(step);
});

it("names the tree and the buffers in a trace", () => {
  const { initial } = witness("WRC", "fm-ooo")!;
  expect(initial.configuration).toBe("the tree memory((P1 P2) P3)");
  expect(initial.shared.map(({ name }) => name)).toEqual(["segment(P1 P2)"]);
  const { buffers } = witness("SB", "ccm-ooo")!.initial.processors[0]!;
  expect(buffers.map(({ name }) => name)).toEqual(["ROB", "sb", "mrb", "responses"]);
});

it("shows WRC only where the writer and the first reader share a segment", () => {
  const showing = binaryTrees(3).filter((tree) => states(WRC, fmOn(tree)).includes("110"));
  expect(showing).toEqual([[[0, 1], 2]]);
});

it("tries every binary tree, up to its limit of threads", () => {
  const distinct = (threads: number): number =>
    new Set(binaryTrees(threads).map((tree) => JSON.stringify(tree))).size;
  expect([1, 2, 3, 4, 5].map(distinct)).toEqual([1, 1, 3, 15, 105]);
  expect(() => run(litmus(new Array<string>(8).fill("St a 1"), "a"), "fm-ooo")).toThrow(/limit of 7 threads/);
});

const CORR = litmus(["r1 = Ld a; r2 = Ld a", "St a 1"], "0:r1 0:r2");

it.each<[Machine, Program]>([
  [ccmWithout("kill-rule"), CORR],
  [ccmWithout("reconcile-stall"), MP_FENCED],
  [fmWithout("kill-rule"), CORR],
  [fmWithout("reconcile-stall"), MP_FENCED],
  [fmWithout("commit-behind-stores"), MP_FENCED],
])("$name leaves WMM-S", (machine, program) => {
  const expected = [...states(program, "wmm-s"), "10"].sort();
  expect(states(program, machine)).toEqual(expected);
  expect(states(program, machine, { plain: true })).toEqual(expected);
});
