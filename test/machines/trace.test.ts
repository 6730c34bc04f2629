import { expect, it } from "vitest";
import { WMM } from "../../src/machines/catalogue.js";
import { traceOf, type Trace } from "../../src/machines/common/trace.js";
import type { Program } from "../../src/program/program.js";
import { litmus, MP_COMMIT, riscv, run, spell, WRC } from "./support.js";

function traceTo(program: Program, machine: string, wanted: string): Trace {
  return run(program, machine)
    .outcomes.find(({ state }) => spell(program, state) === wanted)!
    .trace();
}

function story({ steps }: Trace): string[] {
  return steps.map(({ rule, processor, note }) => `P${processor} ${rule} ${note}`);
}

it("shows a stale value enter an invalidation buffer and be read", () => {
  const trace = traceTo(MP_COMMIT, "wmm", "10");
  expect(story(trace)).toEqual([
    "P0 WMM-St puts a=1 in sb",
    "P0 WMM-DeqSb moves a=1 from sb to memory; stale a=0 enters the ib of P1",
    "P0 WMM-Com finds sb empty",
    "P0 WMM-St puts b=1 in sb",
    "P0 WMM-DeqSb moves b=1 from sb to memory; stale b=0 enters the ib of P1",
    "P1 WMM-Ld reads b=1 from memory; drops stale b=0",
    "P1 WMM-Ld reads a=0 from ib",
  ]);
  expect(trace.steps.map(({ instruction }) => instruction)).toEqual([0, undefined, 1, 2, undefined, 0, 1]);
  expect(trace.initial.memory.map(({ value }) => value)).toEqual(["0", "0"]);
  expect(trace.steps.at(-1)!.after.processors[1]).toEqual({
    pc: 2,
    registers: [
      { name: "r1", value: "1" },
      { name: "r2", value: "0" },
    ],
    buffers: [
      { name: "sb", entries: [] },
      { name: "ib", entries: [{ text: "a=0", address: "a", value: "0" }] },
    ],
  });
});

it("shows the copies of a store under one tag", () => {
  const copy = traceTo(WRC, "wmm-s", "110").steps.find(({ rule }) => rule === "WMM-S-Copy")!;
  expect(copy.note).toBe("copies a=1 (P0.1) into its sb");
  const buffered = copy.after.processors.map(({ buffers }) => buffers[0]!.entries.map(({ tag }) => tag));
  expect(buffered).toEqual([["P0.1"], ["P0.1"], []]);
});

it("shows the true value of a register that the search forgot", () => {
  const program = litmus(["r1 = Ld a; r2 = Ld b", "St a 1; St b 1"], "0:r2");
  for (const outcome of run(program, "wmm").outcomes) {
    const { steps } = outcome.trace();
    const read = steps.find(({ rule }) => rule === "WMM-Ld")!;
    const r1 = steps.at(-1)!.after.processors[0]!.registers.find(({ name }) => name === "r1")!;
    expect(read.note).toContain(`reads a=${r1.value}`);
  }
});

it("describes atomics and local steps, in the code with its fences mapped", () => {
  const program = riscv(["li x9,3; amoadd.w.rl x7,x9,0(x1); lr.w x7,0(x1); sc.w x8,x5,0(x1)"], "0:x8");
  expect(story(traceTo(program, "pso", "0"))).toEqual([
    "P0 TSO-Nm sets x9=3",
    "P0 TSO-Com finds sb empty",
    "P0 PSO-Rmw reads a=0 and writes a=3 in memory",
    "P0 TSO-Ld reads a=3 from memory",
    "P0 TSO-Nm goes on to store",
    "P0 PSO-StCond succeeds, and writes a=1 to memory",
  ]);
});

it("refuses to show a step that the plain rules do not allow", () => {
  const steps = [
    { rule: "WMM-St", processor: 0, choice: 0 },
    { rule: "WMM-Com", processor: 0, choice: 0 },
  ];
  expect(() => traceOf(WMM.plain(MP_COMMIT, 2), { start: 0, steps })).toThrow("refuses WMM-Com");
});
