import { expect, test } from "vitest";
import { ARCHITECTURES } from "../../src/arch/architectures.js";
import { check, outcomes, parseLitmus } from "../../src/index.js";
import { findMachine, MACHINE_NAMES } from "../../src/machines/catalogue.js";
import { examples } from "../../src/playground/catalogue.js";
import { notationOf } from "../../src/playground/notation.js";
import { MachineByHand } from "../../src/questions/by-hand.js";
import { litmusText, wmmTest } from "../support/litmus.js";

const example = (name) => parseLitmus(examples().find((found) => found.name === name).text);
const byHand = (litmus, machine = "wmm") => new MachineByHand(litmus, findMachine(machine), {});

/** How each run ends, over every choice that the user has. */
function ends(machine, steps = []) {
  const { enabled, end } = machine.after({ start: 0, steps }, steps.length);
  return end ? [end] : enabled.flatMap(({ move }) => ends(machine, [...steps, move]));
}
const distinct = (values) => new Set(values.map((value) => JSON.stringify(value)));

test.each(["sc", "tso", "wmm"])(
  "the choices on the %s machine lead to just the model's outcomes",
  async (name) => {
    const { states } = await outcomes(example("MP"), { model: name });
    expect(distinct(ends(byHand(example("MP"), name)).map(({ state }) => state))).toEqual(distinct(states));
  },
);

test.each(MACHINE_NAMES)(
  "on %s, a run is found if there is one, and ends in the outcome",
  async (machine) => {
    for (const name of ["SB", "MP+fences", "C-MP+rlx", "WRC"]) {
      const driven = byHand(example(name), machine);
      const { run } = driven.findRun();
      expect(run ? "allowed" : "forbidden", name).toBe((await check(example(name), { machine })).verdict);
      if (run) expect(driven.after(run, run.steps.length).end).toMatchObject({ hasOutcome: true });
    }
  },
);

test("a run that the filter leaves out, or that fails an assertion, is not said to have the outcome", () => {
  const filtered = parseLitmus(litmusText(["St a 1"], "a=1").replace("exists", "filter (a=2)\nexists"));
  expect(ends(byHand(filtered))).toEqual([{ kind: "filtered", state: { a: "1" } }]);
  expect(ends(byHand(wmmTest(["r1 = Ld a; assert (r1 == 1)"], "r1=0")))).toMatchObject([
    { kind: "stopped", stops: [{ cause: "assertion", line: 5 }] },
  ]);
});

test.each([
  ["(* one *)\n// two\nPPC t", "PPC", false],
  ["/* one */\n#include <stdatomic.h>\natomic_int x;", "C", true],
  ["/* one */ int c; /* two */ C; int main() {}", "C", true],
])("%j is taken for %s", (text, name, isProgram) => {
  expect(notationOf(text)).toMatchObject({ dialect: { name }, isProgram });
});

test("the examples have every dialect, and each is taken for what it is", () => {
  const dialects = examples().map(({ name, text }) => {
    const { dialect, isProgram } = notationOf(text);
    expect(dialect.name, name).toBe(parseLitmus(text, isProgram ? "t.c" : "t.litmus").dialect);
    return dialect;
  });
  expect(new Set(dialects)).toEqual(new Set(ARCHITECTURES.flatMap((architecture) => architecture.dialects)));
});
