import { isSatisfied, outcomeOf } from "../program/condition.js";
import { valuesOfState, type FinalState, type Program } from "../program/program.js";
import { findOutcomes } from "../smt/search.js";
import type { Z3 } from "../smt/z3/z3.js";
import { exploreTest } from "./explore-test.js";
import { SettledPairing } from "./loops/settle.js";
import { runChecker } from "./machine-witness.js";
import {
  DEFAULTS,
  judgeFrom,
  limitsFrom,
  type Judge,
  type Limits,
  type LitmusTest,
  type Options,
} from "./options.js";
import type { OutcomesResult } from "./results.js";
import { inTurn } from "./turns.js";
import { limitOf, resultOf, stoppedAt, unlessLimited, type Finding } from "./verdict.js";
import { compareStates, viewState } from "./views.js";

type Listing = Omit<Finding, "hasOutcome"> & { states: FinalState[] };

/** Every final state of the test, in a fixed order. */
export async function outcomes(test: LitmusTest, options: Options = {}): Promise<OutcomesResult> {
  const judge = judgeFrom(options, test);
  const limits = limitsFrom(options);
  const stopped = (limit: string): Listing => ({ ...stoppedAt(limit), states: [] });
  const { states, problems, ...finding } =
    judge.engine === "machine"
      ? unlessLimited(limits.deadline, () => byMachine(test, judge, limits), stopped)
      : await inTurn(options.timeout ?? DEFAULTS.timeout, (z3, deadline) =>
          bySolver(z3, test, judge, { ...limits, deadline }),
        ).catch((error: unknown) => stopped(limitOf(error)));

  states.sort((first, second) => compareStates(test, first, second));
  const outcome = outcomeOf(test.condition);
  const matching = states.flatMap((state, index) =>
    isSatisfied(outcome, valuesOfState(test, state)) ? [index] : [],
  );
  return {
    ...resultOf(
      test,
      judge,
      { ...finding, problems: problems?.length ? problems : undefined, hasOutcome: matching.length > 0 },
      limits.unroll,
    ),
    states: states.map((state) => viewState(test, state)),
    matching,
  };
}

function byMachine(test: Program, judge: Judge & { engine: "machine" }, limits: Limits): Listing {
  const { program, outcomes: found, ...explored } = exploreTest(test, judge, limits);
  const checker = runChecker(judge.machine, program, limits.unroll);
  for (const outcome of found) checker?.outcome(outcome.run(), outcome.state);
  return { ...explored, states: found.map(({ state }) => state) };
}

function bySolver(z3: Z3, test: Program, judge: Judge & { engine: "smt" }, limits: Limits): Listing {
  const settled = new SettledPairing(z3, test, judge.model, judge.asSource, limits);
  const { witnesses, ...found } = findOutcomes(z3, settled.program, settled.model, limits);
  return { ...found, ...settled.findings(found), states: witnesses.map(({ state }) => state) };
}
