import { expect, test } from "vitest";
import { addTotals, noTotals } from "../../src/timing/simulate.js";

test("a limit in one share of the runs is kept, and so are the runs of the others", () => {
  const sum = noTotals();
  for (const share of [{ runs: 2, limit: "timed out" }, { runs: 2000 }])
    addTotals(sum, { ...noTotals(), ...share });
  expect(sum).toMatchObject({ runs: 2002, limit: "timed out" });
});
