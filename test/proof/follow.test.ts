import fc from "fast-check";
import { expect, it } from "vitest";
import type { Event, Execution } from "../../src/execution/execution.js";
import { parseLitmus } from "../../src/arch/litmus.js";
import { findMachine } from "../../src/machines/catalogue.js";
import type { Store } from "../../src/machines/common/cells.js";
import type { I2eMachine } from "../../src/machines/i2e-machine.js";
import { readMemory } from "../../src/machines/i2e/state.js";
import type { MachineRun } from "../../src/machines/common/machine.js";
import { replayMove } from "../../src/machines/common/trace.js";
import type { Program } from "../../src/program/program.js";
import { followExecution, type Followed } from "../../src/proof/follow.js";
import { Deadline } from "../../src/text/deadline.js";
import { litmus, MP_COMMIT, run, SB, spell, WRC } from "../machines/support.js";
import { randomLitmus } from "../support/programs.js";

const unroll = 1;

/** A run's accesses as a cat model might give them: no fences, no memory order, and each atomic in halves. */
function accessesOf(program: Program, machine: string, { steps }: MachineRun): Execution {
  const system = (findMachine(machine) as I2eMachine).plain(program, unroll);
  const { rules } = system.definition;
  const state = system.initialState();
  const accesses: (Event & { store: Store })[] = [];
  const failures = program.threads.map((): boolean[] => []);
  const written = new Set<Store>();
  for (const move of steps) {
    const p = state.processors[move.processor]!;
    const { kind, cell } = p.s;
    const visible = cell
      ? [readMemory(state, cell), ...p.sb, ...p.ib].filter((store) => store.cell === cell)
      : [];
    const record = (kind: "Ld" | "St", store: Store): void => {
      const value = kind === "Ld" ? { read: store.word.value } : { written: store.word.value };
      accesses.push({ thread: p.index, instruction: 0, kind, address: store.cell.address, ...value, store });
    };
    replayMove(system, state, move);
    for (const store of state.m) if (store) written.add(store);
    if (move.rule === rules.nm.name && kind === "mayFail") failures[p.index]!.push(move.choice === 1);
    if (move.rule === rules.ld.name)
      record(
        "Ld",
        visible.find(({ tag }) => tag === move.choice)!,
      );
    if (move.rule === rules.rmw.name) record("Ld", visible[0]!);
    if (move.rule === rules.st.name) record("St", p.sb.at(-1) ?? readMemory(state, cell!));
    if (move.rule === rules.rmw.name || move.rule === rules.stCond.name)
      record("St", readMemory(state, cell!));
  }
  accesses.sort((first, second) => first.thread - second.thread);
  const idOf = (store: Store): number =>
    accesses.findIndex((event) => event.kind === "St" && event.store === store);
  const coherence = new Map<bigint, number[]>();
  for (const store of written) {
    coherence.set(store.cell.address, [...(coherence.get(store.cell.address) ?? []), idOf(store)]);
  }
  const reads = accesses.flatMap(({ kind, store }, id): [number, number | null][] =>
    kind === "Ld" ? [[id, idOf(store) < 0 ? null : idOf(store)]] : [],
  );
  const events = accesses.map((access) => ({ ...access, store: undefined }));
  return { events, failures, readsFrom: new Map(reads), coherence };
}

function executionTo(program: Program, machine: string, wanted: string): Execution {
  const outcome = run(program, machine).outcomes.find(({ state }) => spell(program, state) === wanted)!;
  return accessesOf(program, machine, outcome.run());
}

function follow(program: Program, machine: string, execution: Execution): Followed {
  return followExecution(program, findMachine(machine)!, execution, { unroll, deadline: new Deadline() });
}

it.each(["sc", "tso", "pso", "wmm", "wmm-s"])("finds each execution of %s again", (machine) => {
  const property = fc.property(randomLitmus(), (text) => {
    const program = parseLitmus(text);
    for (const outcome of run(program, machine, { unroll }).outcomes.slice(-8)) {
      const execution = accessesOf(program, machine, outcome.run());
      const followed = follow(program, machine, execution);
      if (followed.kind === "failure") expect.fail(followed.reason);
      expect(accessesOf(program, machine, followed.trace)).toEqual(execution);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 80, unbiased: true });
});

it.each([
  ["SB", SB, "00", "tso", "sc"],
  ["MP", MP_COMMIT, "10", "wmm", "pso"],
  ["WRC", WRC, "110", "wmm-s", "wmm"],
])("follows %s only on a machine that is weak enough", (_name, program, state, weak, strong) => {
  const execution = executionTo(program, weak, state);
  expect(follow(program, weak, execution).kind).toBe("trace");
  expect(follow(program, strong, execution)).toEqual({
    kind: "failure",
    reason: expect.stringContaining("the machine cannot take"),
  });
});

it("copies no store in WMM-S where it need not", () => {
  const followed = follow(WRC, "wmm-s", executionTo(WRC, "wmm-s", "111"));
  if (followed.kind === "failure") expect.fail(followed.reason);
  expect(followed.trace.steps.map(({ rule }) => rule)).not.toContain("WMM-S-Copy");
});

it("takes an atomic as one event too", () => {
  const program = litmus(["r1 = Swap a 1"], "0:r1");
  const halves = executionTo(program, "sc", "0");
  const event = { ...halves.events[1]!, kind: "Rmw", read: 0n } as const;
  const whole = { ...halves, events: [event], coherence: new Map([[event.address!, [0]]]) };
  expect(follow(program, "wmm", whole)).toMatchObject({ trace: { steps: [{ rule: "WMM-Rmw" }] } });
});

it("refuses an execution of another program", () => {
  expect(follow(SB, "wmm", executionTo(MP_COMMIT, "wmm", "11"))).toEqual({
    kind: "failure",
    reason: "the events of P0 are not those of its code",
  });
});
