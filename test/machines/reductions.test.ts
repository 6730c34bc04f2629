import fc from "fast-check";
import { expect, it } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { findMachine, WMM_S_ANY_TIME } from "../../src/machines/catalogue.js";
import { SIDE_CONDITIONS, wmmWithout } from "./broken-machines.js";
import type { Exploration } from "../../src/machines/search/explore.js";
import type { Machine } from "../../src/machines/common/machine.js";
import { replayMove } from "../../src/machines/common/trace.js";
import { finalValuesOf } from "../../src/program/ending.js";
import { finalState, stateKey } from "../../src/program/program.js";
import { LimitError } from "../../src/text/errors.js";
import { randomLitmus, type ProgramShape } from "../support/programs.js";
import { litmus, run, states } from "./support.js";

const unroll = 1;
const TWO_LONG = { maxThreads: 2, maxOperations: 3 };
const THREE_SHORT = { maxThreads: 3, maxOperations: 2 };

function summary({ outcomes, bounded }: Exploration): unknown {
  return { bounded, states: outcomes.map(({ state }) => stateKey(state)).sort() };
}

function expectSameAsPlain(machine: Machine, reference: Machine, shape: ProgramShape, numRuns: number): void {
  const property = fc.property(randomLitmus(shape), (text) => {
    const program = parseLitmus(text);
    let plain: Exploration;
    try {
      plain = run(program, reference, { unroll, plain: true, maxStates: 10_000 });
    } catch (error) {
      // fast-check draws another program in place of one that is too large.
      fc.pre(!(error instanceof LimitError));
      throw error;
    }
    const reduced = run(program, machine, { unroll });
    expect(summary(reduced)).toEqual(summary(plain));

    const system = reference.plain(program, unroll);
    for (const outcome of reduced.outcomes) {
      const [state] = system.initialStates();
      for (const move of outcome.run().steps) replayMove(system, state, move);
      expect(finalState(program, finalValuesOf(system.ending(state)!))).toEqual(outcome.state);
    }
  });
  fc.assert(property, { seed: 1, numRuns, unbiased: true });
}

it.each(["sc", "tso", "pso", "wmm", "wmm-s"])(
  "the reduced %s has the plain one's outcomes and runs",
  (name) => {
    const machine = findMachine(name)!;
    expectSameAsPlain(machine, machine, TWO_LONG, 100);
    expectSameAsPlain(machine, machine, THREE_SHORT, 60);
  },
);

it.each([WMM_S_ANY_TIME, ...SIDE_CONDITIONS.map((without) => wmmWithout(without))])(
  "so has $name",
  (machine) => {
    expectSameAsPlain(machine, machine, TWO_LONG, 50);
  },
);

it("copying only for a load loses no outcome of WMM-S", () => {
  expectSameAsPlain(findMachine("wmm-s")!, WMM_S_ANY_TIME, THREE_SHORT, 30);
});

it("follows an address that a jump into a loop changes", () => {
  const writer = "r2 = Ld c; r1 = a; if (r2 == 0) goto In; r1 = b; Top: St r1 1; exit; In: goto Top";
  expect(states(litmus(["r3 = Ld a", writer], "0:r3"), "wmm")).toEqual(["0", "1"]);
});

it("keeps more addresses apart than a mask has bits", () => {
  const stores = Array.from({ length: 40 }, (_, offset) => `St (a + ${offset}) ${offset + 1}`).join(";");
  const program = litmus([stores, "r1 = Ld (a + 35); r2 = Ld (a + 5)"], "1:r1 1:r2");
  expect(states(program, "wmm")).toEqual(["00", "06", "360", "366"]);
});
