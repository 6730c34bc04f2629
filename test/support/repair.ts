import { onTestFinished, vi } from "vitest";
import { LimitError } from "../../src/index.js";
import { FaultFinder } from "../../src/questions/repair/faults.js";

/** A count of the programs that a search tries stands in for the clock. */
export function stopAfterTrials(most) {
  const { failure } = FaultFinder.prototype;
  let trials = 0;
  const spy = vi.spyOn(FaultFinder.prototype, "failure").mockImplementation(function (program) {
    if (++trials > most) throw new LimitError("timed out");
    return failure.call(this, program);
  });
  onTestFinished(() => spy.mockRestore());
}
