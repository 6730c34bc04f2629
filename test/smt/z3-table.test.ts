import { expect, test, vi } from "vitest";
import { check } from "../../src/index.js";
import { loadZ3Build } from "../../src/node/z3.js";
import { functionIndex, LOGGER, tuneTable } from "../../src/smt/z3/table.js";
import { wmmTest } from "../support/litmus.js";

const { compiled } = await loadZ3Build();
const logger = String(functionIndex(compiled, LOGGER));

test("a check reaches Z3's logger through the table, where it can be left out", async () => {
  const lookUps = vi.spyOn(WebAssembly.Table.prototype, "get");
  await check(wmmTest(["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "r1=0, r2=0"));
  expect(lookUps.mock.results.map(({ value }) => value?.name)).toContain(logger);
  lookUps.mockRestore();
});

test("only the logger is left out, and each entry is looked up once", () => {
  const calls = [];
  const named = (name) => ({ [name]: () => calls.push(name) })[name];
  const entries = [null, named("7"), named(logger)];
  const get = vi.fn((index) => entries[index]);
  const table = { length: entries.length, get };
  tuneTable(table, compiled);
  for (const index of [1, 2, 1, 2]) table.get(index)();
  expect(calls).toEqual(["7", "7"]);
  expect(get).toHaveBeenCalledTimes(2);
  expect(table.get(0)).toBeNull();
});

test("a name's index is read back from the name section", () => {
  const entry = (index, name) => [...index, name.length, ...Buffer.from(name)];
  const functions = [
    3,
    ...entry([5], "ab"),
    ...entry([0xac, 0x02], "b"),
    ...entry([0x80, 0x80, 0x01], "abc"),
  ];
  const section = [...entry([], "name"), 1, functions.length, ...functions];
  const module = new WebAssembly.Module(
    Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 0, section.length, ...section),
  );
  expect(["ab", "b", "abc", "a"].map((name) => functionIndex(module, name))).toEqual([
    5,
    300,
    16384,
    undefined,
  ]);
});
