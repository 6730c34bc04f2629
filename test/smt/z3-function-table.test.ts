import { expect, test, vi } from "vitest";
import { check } from "../../src/index.js";
import { loadZ3Build } from "../../src/node/z3.js";
import { LOGGER, quickerView } from "../../src/smt/z3/function-table.js";
import { wmmTest } from "../support/litmus.js";

/** The index of a function, from the module's `name` section. */
function functionIndex(compiled, wanted) {
  const bytes = Buffer.from(WebAssembly.Module.customSections(compiled, "name")[0]);
  let at = 0;
  const number = () => (bytes[at] < 128 ? bytes[at++] : bytes[at++] - 128 + 128 * number());
  const take = (length) => bytes.subarray(at, (at += length));
  const FUNCTION_NAMES = 1;
  while (number() !== FUNCTION_NAMES) take(number());
  number();
  for (let left = number(); left > 0; left--) {
    const index = number();
    if (take(number()).toString() === wanted) return String(index);
  }
}

const named = (name) => Object.defineProperty(() => name, "name", { value: name });

test("the numbers are those of the installed build's logger, and a check does not look it up", async () => {
  const { compiled } = await loadZ3Build();
  expect(LOGGER.name).toBe(functionIndex(compiled, "sat::solver::log_stats()"));

  const lookUps = vi.spyOn(WebAssembly.Table.prototype, "get");
  await check(wmmTest(["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "r1=0, r2=0"));
  const [table] = lookUps.mock.contexts;
  const loggerLookUps = lookUps.mock.calls.filter(([slot]) => slot === LOGGER.slot);
  lookUps.mockRestore();
  const slots = [...Array(table.length).keys()];
  const slot = slots.find((at) => table.get(at)?.name === LOGGER.name);
  expect(LOGGER).toMatchObject({ tableLength: table.length, slot });
  // The one that recognises the build.
  expect(loggerLookUps).toHaveLength(1);
});

test("only the logger is left out, and each entry is looked up once", () => {
  const get = vi.fn((slot) => (slot === 0 ? null : named(slot === LOGGER.slot ? LOGGER.name : "7")));
  const view = quickerView({ length: LOGGER.tableLength, get });
  expect([1, LOGGER.slot, 1].map((slot) => view.get(slot)())).toEqual(["7", undefined, "7"]);
  expect(get.mock.calls).toEqual([[LOGGER.slot], [1]]);
  expect(view.get(0)).toBeNull();
});

test.each([
  ["length", { length: LOGGER.tableLength + 1, get: () => named(LOGGER.name) }],
  ["function in the logger's slot", { length: LOGGER.tableLength, get: () => named("7") }],
])("a table with another %s is left as it is", (_, table) => {
  expect(quickerView(table)).toBe(table);
});
