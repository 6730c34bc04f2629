import { expect, it } from "vitest";
import { findMachine, WMM } from "../../src/machines/catalogue.js";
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

it.each(["wmm", "ccm-ooo"])(
  "%s says what the choice before a releasing compare-and-swap decides",
  (machine) => {
    const program = riscv(["amocas.w.rl x6,x5,(x1)"], "a");
    const system = findMachine(machine).plain(program, 2);
    const [state] = system.initialStates();
    expect(system.moves(state).map((move) => system.describe(state, move).note)).toEqual([
      "goes on to the release fence",
      "skips the release fence, since the comparison will fail",
    ]);
  },
);

it("says which of two equal stale values a load reads", () => {
  const program = litmus(["St a 1; St a 0; St a 2", "r1 = Ld a"], "1:r1");
  const stores = [1, 3, 5].flatMap((choice) => [
    { rule: "WMM-St", processor: 0, choice: 0 },
    { rule: "WMM-DeqSb", processor: 0, choice },
  ]);
  const readOf = (choice: number) =>
    traceOf(WMM.plain(program, 2), {
      start: 0,
      steps: [...stores, { rule: "WMM-Ld", processor: 1, choice }],
    }).steps.at(-1).read;
  expect([0, 3, 5].map(readOf)).toEqual([
    { address: "a", value: "0", buffer: "ib", entry: 0 },
    { address: "a", value: "0", buffer: "ib", entry: 2 },
    { address: "a", value: "2" },
  ]);
});

it.each([
  ["sc", ["memory"]],
  ["tso", ["memory", "sb"]],
  ["wmm", ["ib", "memory", "sb"]],
  ["wmm-s", ["ib", "memory", "sb"]],
  ["ccm-ooo", ["ROB", "memory", "sb"]],
  ["fm-ooo", ["ROB", "memory", "segment", "segment(P0 P1)"]],
])("each read of %s points at the entry or cell that held its value", (machine, expected) => {
  const programs = [
    MP_COMMIT,
    WRC,
    litmus(["St a 1; r1 = Ld a; r2 = FetchAdd b 1", "St b 1"], "0:r1 0:r2"),
    litmus(["St a 1; Commit; St b 1", "r1 = Ld b; St c 1; r2 = Ld c; r3 = Ld (a + r2 - 1)"], "1:r1 1:r3"),
  ];
  const sources = new Set<string>();
  for (const outcome of programs.flatMap((program) => run(program, machine).outcomes)) {
    const { initial, steps } = outcome.trace();
    steps.forEach(({ processor, note, read }, at) => {
      expect(read !== undefined).toBe(note.startsWith("reads"));
      if (!read) return;
      const { address, value, buffer, entry } = read;
      const { processors, shared, memory } = steps[at - 1]?.after ?? initial;
      const held = [...processors[processor].buffers, ...shared].find(({ name }) => name === buffer)?.entries[
        entry
      ];
      if (!buffer) expect(memory).toContainEqual({ name: address, value });
      else
        expect(held).toMatchObject(
          buffer === "ROB" ? { text: `St ${address} ${value}` } : { address, value },
        );
      sources.add(buffer ?? "memory");
    });
  }
  expect([...sources].sort()).toEqual(expected);
});

it("refuses to show a step that the plain rules do not allow", () => {
  const steps = [
    { rule: "WMM-St", processor: 0, choice: 0 },
    { rule: "WMM-Com", processor: 0, choice: 0 },
  ];
  expect(() => traceOf(WMM.plain(MP_COMMIT, 2), { start: 0, steps })).toThrow("refuses WMM-Com");
});
