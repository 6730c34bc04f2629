import { explore } from "../machines/explore.js";
import { forHardware, programUnder } from "../models/model.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import { valuesOfState, type FinalState } from "../program/program.js";
import { isAddress, locationOf, signedPart, type Value } from "../program/value.js";
import { findOutcomes } from "../smt/search.js";
import { loadZ3 } from "../smt/z3.js";
import { runChecker } from "./machine-witness.js";
import { judgeFrom, limitsFrom, type LitmusTest, type Options } from "./options.js";
import type { OutcomesResult } from "./results.js";
import { resultOf, unlessLimited, type Finding } from "./verdict.js";
import { viewState } from "./views.js";

type Listing = Omit<Finding, "verdict"> & { states: FinalState[] };

/** Every final state of the test, in a fixed order. */
export async function outcomes(test: LitmusTest, options: Options = {}): Promise<OutcomesResult> {
  const judge = judgeFrom(options);
  const z3 = judge.engine === "smt" ? await loadZ3() : undefined;
  const limits = limitsFrom(options);
  const list = (): Listing => {
    if (judge.engine === "machine") {
      const program = forHardware(test);
      const { outcomes: found, bounded } = explore(program, judge.machine, limits);
      const checked = runChecker(judge.machine, program, limits.unroll);
      for (const outcome of found) checked?.(outcome.run(), outcome.state);
      return { states: found.map(({ state }) => state), bounded };
    }
    const { witnesses, ...found } = findOutcomes(z3!, programUnder(test, judge.model), judge.model, limits);
    return { states: witnesses.map(({ state }) => state), ...found };
  };
  const { states, ...finding } = unlessLimited(
    () => limits.deadline.enforce(list),
    (limit) => ({ states: [], bounded: false, limit }),
  );

  states.sort((first, second) => {
    const index = first.findIndex((value, column) => value !== second[column]);
    return index < 0 ? 0 : compareValues(test.locations, first[index]!, second[index]!);
  });
  const outcome = outcomeOf(test.condition);
  const matching = states.flatMap((state, index) =>
    isSatisfied(outcome, valuesOfState(test, state)) ? [index] : [],
  );
  const verdict = finding.limit ? "unknown" : matching.length > 0 ? "allowed" : "forbidden";
  return {
    ...resultOf(test, judge, { ...finding, verdict }),
    states: states.map((state) => viewState(test, state)),
    matching,
  };
}

/** Numbers first, then addresses by name, as in herd's logs. */
function compareValues(locations: readonly string[], first: Value, second: Value): number {
  const [firstName, secondName] = [first, second].map((value) =>
    isAddress(value) ? locations[locationOf(value)]! : "",
  );
  if (firstName !== secondName) return firstName! < secondName! ? -1 : 1;
  return signedPart(first) < signedPart(second) ? -1 : 1;
}
