import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Execution } from "../../src/execution/execution.js";
import { verifyExecution } from "../../src/execution/verify.js";
import { parseLitmus } from "../../src/arch/litmus.js";
import { PSO, SC, TSO, WMM, WMM_S } from "../../src/machines/catalogue.js";
import { wmmWithout } from "../machines/broken-machines.js";
import type { I2eMachine } from "../../src/machines/i2e-machine.js";
import { loadModel } from "../../src/arch/models.js";
import { pair } from "../../src/arch/pairing.js";
import { finalState, type Program } from "../../src/program/program.js";
import { runOfExecution } from "../../src/proof/completeness.js";
import { executionOfRun } from "../../src/proof/soundness.js";
import { litmus, MP_COMMIT, MP_FENCED, run, spell, WRC } from "../machines/support.js";
import { randomLitmus } from "../support/programs.js";

const unroll = 1;
const model = loadModel("wmm");

function executionTo(program: Program, wanted: string, machine: I2eMachine = WMM): Execution {
  const outcome = run(program, machine).outcomes.find(({ state }) => spell(program, state) === wanted)!;
  return executionOfRun(machine.plain(program, unroll), outcome.trace());
}

function satisfiesAxioms(program: Program, execution: Execution): boolean {
  try {
    verifyExecution(program, model, execution, unroll);
    return true;
  } catch {
    return false;
  }
}

describe("soundness", () => {
  it("puts a load of a stale value just before the store that overwrote it", () => {
    const execution = executionTo(MP_COMMIT, "10");
    expect(execution.events.map(({ kind }) => kind)).toEqual(["St", "Commit", "St", "Ld", "Ld"]);
    expect(execution.memoryOrder).toEqual([4, 0, 1, 2, 3]);
    expect(Object.fromEntries(execution.readsFrom)).toEqual({ 3: 2, 4: null });
  });

  it("turns a broken machine's extra run into an execution that the axioms reject", () => {
    const execution = executionTo(MP_FENCED, "10", wmmWithout("reconcile-clears"));
    expect(satisfiesAxioms(MP_FENCED, execution)).toBe(false);
  });

  it.each([SC, TSO, PSO])("gives executions of $name that satisfy its own table", (machine) => {
    const table = loadModel(machine.name);
    const property = fc.property(randomLitmus(), (text) => {
      const program = parseLitmus(text);
      const system = machine.plain(program, unroll);
      for (const outcome of run(program, machine, { unroll }).outcomes.slice(0, 12)) {
        const execution = executionOfRun(system, outcome.run());
        const { final } = verifyExecution(pair(program, table).program, table, execution, unroll);
        expect(finalState(program, final)).toEqual(outcome.state);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 60, unbiased: true });
  });

  it("gives WMM-S reads-from through a copy, and no memory order", () => {
    const execution = executionTo(WRC, "110", WMM_S);
    expect(Object.fromEntries(execution.readsFrom)).toEqual({ 1: 0, 3: 2, 5: null });
    expect(execution.memoryOrder).toBeUndefined();
  });

  it("refuses a run that has not ended", () => {
    expect(() => executionOfRun(WMM.plain(MP_COMMIT, unroll), { start: 0, steps: [] })).toThrow(
      "has finished",
    );
  });
});

describe("completeness", () => {
  const reasonFor = (program: Program, execution: Execution): string => {
    const result = runOfExecution(WMM.plain(program, unroll), execution);
    return result.kind === "failure" ? `${result.step}: ${result.reason}` : "accepted";
  };

  it("says at which step a load cannot see its source", () => {
    const execution = executionTo(MP_FENCED, "10", wmmWithout("reconcile-clears"));
    expect(reasonFor(MP_FENCED, execution)).toBe(
      '8: event 5 (Ld of P1, "r2 = Ld a") reads from the initial value, which its processor cannot see now',
    );
  });

  it("says when a Commit comes before an earlier store", () => {
    const execution = { ...executionTo(MP_COMMIT, "11"), memoryOrder: [1, 0, 2, 3, 4] };
    expect(reasonFor(MP_COMMIT, execution)).toMatch(/^2: the predicate of WMM-Com is false/);
  });

  it("says when a store comes before an earlier load", () => {
    const program = litmus(["r1 = Ld a; St b 1"], "0:r1");
    const execution = { ...executionTo(program, "0"), memoryOrder: [1, 0] };
    expect(reasonFor(program, execution)).toMatch(/^1: .* is not its processor's next instruction/);
  });

  it("says when a value differs", () => {
    const execution = executionTo(MP_COMMIT, "11");
    const events = execution.events.with(4, { ...execution.events[4]!, read: 7n });
    expect(reasonFor(MP_COMMIT, { ...execution, events })).toMatch(/value read of event 4 .* is 7, but 1/);
  });

  it("says when events are left over, or there is no memory order", () => {
    const execution = executionTo(MP_COMMIT, "11");
    expect(reasonFor(MP_COMMIT, { ...execution, memoryOrder: [0, 1, 2, 3] })).toMatch(
      /never executes event 4/,
    );
    expect(reasonFor(MP_COMMIT, { ...execution, memoryOrder: undefined })).toMatch(/no memory order/);
  });
});

it("takes each outcome of a random program to the axioms and back", () => {
  const swaps = fc.array(fc.nat(), { minLength: 20, maxLength: 20 });
  const property = fc.property(randomLitmus(), swaps, (text, positions) => {
    const program = parseLitmus(text);
    const mapped = pair(program, model).program;
    const system = WMM.plain(program, unroll);
    for (const outcome of run(program, WMM, { unroll }).outcomes.slice(0, 12)) {
      let execution = executionOfRun(system, outcome.run());
      expect(finalState(program, verifyExecution(mapped, model, execution, unroll).final)).toEqual(
        outcome.state,
      );

      // Wanders to a memory order that the soundness construction would not have picked.
      for (const position of positions) {
        const order = execution.memoryOrder!;
        if (order.length < 2) break;
        const at = position % (order.length - 1);
        const swapped = {
          ...execution,
          memoryOrder: order.with(at, order[at + 1]!).with(at + 1, order[at]!),
        };
        if (satisfiesAxioms(mapped, swapped)) execution = swapped;
      }
      const back = runOfExecution(system, execution);
      expect(back).toMatchObject({ kind: "run", state: outcome.state });
      const again = executionOfRun(system, back.run);
      expect({ ...again, memoryOrder: [] }).toEqual({ ...execution, memoryOrder: [] });
    }
  });
  fc.assert(property, { seed: 2, numRuns: 200, unbiased: true });
});
