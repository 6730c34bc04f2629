import { explore } from "../machines/search/explore.js";
import type { Machine } from "../machines/common/machine.js";
import { forHardware, pair, type Pairing } from "../arch/pairing.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import { valuesOfState, type FinalState, type Program } from "../program/program.js";
import { isAddress, locationOf, signedPart, type Value } from "../program/value.js";
import { findOutcomes } from "../smt/search.js";
import { withZ3, type Z3 } from "../smt/z3/z3.js";
import { runChecker } from "./machine-witness.js";
import { judgeFrom, startClock, type Limits, type LitmusTest, type Options } from "./options.js";
import type { OutcomesResult } from "./results.js";
import { resultOf, stoppedAt, unlessLimited, type Finding } from "./verdict.js";
import { viewState } from "./views.js";

type Listing = Omit<Finding, "hasOutcome"> & { states: FinalState[] };

/** Every final state of the test, in a fixed order. */
export async function outcomes(test: LitmusTest, options: Options = {}): Promise<OutcomesResult> {
  const judge = judgeFrom(options, test);
  const limits = await startClock(judge, options);
  const listing = (list: () => Listing): Listing =>
    unlessLimited(limits.deadline, list, (limit) => ({ ...stoppedAt(limit), states: [] }));
  const { states, ...finding } =
    judge.engine === "machine"
      ? listing(() => byMachine(forHardware(test, judge.asSource), judge.machine, limits))
      : await withZ3((z3) => listing(() => bySolver(z3, pair(test, judge.model, judge.asSource), limits)));

  states.sort((first, second) => {
    const index = first.findIndex((value, column) => value !== second[column]);
    return index < 0 ? 0 : compareValues(test.locations, first[index]!, second[index]!);
  });
  const outcome = outcomeOf(test.condition);
  const matching = states.flatMap((state, index) =>
    isSatisfied(outcome, valuesOfState(test, state)) ? [index] : [],
  );
  return {
    ...resultOf(test, judge, { ...finding, hasOutcome: matching.length > 0 }, limits.unroll),
    states: states.map((state) => viewState(test, state)),
    matching,
  };
}

function byMachine(program: Program, machine: Machine, limits: Limits): Listing {
  const { outcomes: found, ...explored } = explore(program, machine, limits);
  const checkRun = runChecker(machine, program, limits.unroll);
  for (const outcome of found) checkRun?.(outcome.run(), outcome.state);
  return { ...explored, states: found.map(({ state }) => state) };
}

function bySolver(z3: Z3, { program, model }: Pairing, limits: Limits): Listing {
  const { witnesses, ...found } = findOutcomes(z3, program, model, limits);
  return { ...found, states: witnesses.map(({ state }) => state) };
}

/** Numbers first, then addresses by name, as in herd's logs. */
function compareValues(locations: readonly string[], first: Value, second: Value): number {
  const [firstName, secondName] = [first, second].map((value) =>
    isAddress(value) ? locations[locationOf(value)]! : "",
  );
  if (firstName !== secondName) return firstName! < secondName! ? -1 : 1;
  return signedPart(first) < signedPart(second) ? -1 : 1;
}
