import type { Execution } from "../execution/execution.js";
import { withOutcome } from "../arch/litmus.js";
import { forHardware } from "../arch/pairing.js";
import type { Machine } from "../machines/common/machine.js";
import { WMM } from "../machines/catalogue.js";
import { traceOf } from "../machines/common/trace.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { runOfExecution } from "../proof/completeness.js";
import { followExecution } from "../proof/follow.js";
import { findWitness, type Witness } from "../smt/search.js";
import { withZ3 } from "../smt/z3/z3.js";
import { plural } from "../text/words.js";
import { findReason } from "./find-reason.js";
import { exploreTest } from "./explore-test.js";
import { SettledPairing } from "./loops/settle.js";
import { runChecker, shownExecution } from "./machine-witness.js";
import { askingForFailure } from "./problems.js";
import {
  judgeFrom,
  machineOf,
  noMachine,
  startClock,
  type Judge,
  type Limits,
  type LitmusTest,
  type Options,
} from "./options.js";
import { whatAWitnessDoes } from "./reasons.js";
import type { CheckResult, Reason, TraceView } from "./results.js";
import { stricterModelThatForbids } from "./stricter.js";
import { asksOfAssertions, resultOf, stoppedAt, unlessLimited, type Finding } from "./verdict.js";
import { viewExecution, viewState, viewTrace } from "./views.js";

export interface CheckOptions extends Options {
  /** A condition to ask about in place of the test's own. */
  readonly outcome?: string;
  /** Also give the solver's witness as a run of the model's machine. */
  readonly trace?: boolean;
  /** With `false`, a forbidden outcome comes without its reason, which is quicker. */
  readonly explain?: boolean;
}

/** Is told of a verdict before the search for its reason or its run. */
export type OnVerdict = (result: CheckResult) => Promise<void>;

/** A verdict is worth more than its reason, so without a `timeout` the search for one gets only this many seconds. */
const SECONDS_TO_EXPLAIN = 10;

const NOTHING_ASKED: Reason = {
  kind: "value",
  summary:
    'Nothing was asked. End the test with a condition, such as "exists (a=1)". On the command line, --outcome gives one too.',
};

const ONLY_PROBLEMS: Reason = {
  kind: "value",
  summary: "There is no condition or assertion, so only problems were looked for.",
};

/** Is the test's outcome allowed? With a checked witness if so, and a checked reason if not. */
export async function check(given: LitmusTest, options: CheckOptions = {}): Promise<CheckResult> {
  const test =
    options.outcome === undefined ? given : { ...withOutcome(given, options.outcome), file: given.file };
  return checkBy(judgeFrom(options, test), test, options);
}

export async function checkBy(
  judge: Judge,
  test: LitmusTest,
  options: CheckOptions,
  onVerdict?: OnVerdict,
): Promise<CheckResult> {
  if (options.trace && judge.engine === "smt" && !machineOf(judge.model)) throw noMachine(judge.model);
  const limits = await startClock(judge, options);
  const result =
    judge.engine === "smt"
      ? await bySolver(test, judge, limits, options, onVerdict)
      : byMachine(test, judge, limits);
  if (result.verdict !== "forbidden") return result;
  if (options.explain === false) return { ...result, reason: undefined };
  if (result.quantifier !== "none") return result;
  return { ...result, reason: result.problems?.length ? ONLY_PROBLEMS : NOTHING_ASKED };
}

async function bySolver(
  test: LitmusTest,
  judge: Judge & { engine: "smt" },
  limits: Limits,
  options: CheckOptions,
  onVerdict: OnVerdict | undefined,
): Promise<CheckResult> {
  const { deadline, unroll } = limits;
  const { settled, witness, ...finding } = await withZ3((z3) =>
    unlessLimited<Finding & { settled?: SettledPairing; witness?: Witness }>(
      deadline,
      () => {
        const pairing = new SettledPairing(z3, test, judge.model, judge.asSource, limits);
        const found = findWitness(z3, pairing.program, pairing.model, limits);
        const [first] = found.witnesses;
        const failure = asksOfAssertions(test)
          ? found.problems.find(({ kind }) => kind === "assertion")
          : undefined;
        const evidence = first ?? (failure && { ...failure, state: [] });
        return {
          ...found,
          ...pairing.findings(found),
          hasOutcome: !!first,
          settled: pairing,
          witness: evidence,
        };
      },
      stoppedAt,
    ),
  );
  const result = resultOf(test, judge, finding, unroll);
  await onVerdict?.(result);
  if (!settled) return result;

  const { program, model } = settled;
  if (witness) {
    const { execution, state, run } = witness;
    const trace = (): Pick<CheckResult, "trace" | "whyNoTrace"> => ({
      trace: traceOfWitness(forHardware(settled.test, judge.asSource), machineOf(model)!, execution, limits),
    });
    return {
      ...result,
      witness: { ...viewExecution(program, execution, run), state: run.cut ? {} : viewState(program, state) },
      ...(options.trace && unlessLimited(deadline, trace, (whyNoTrace) => ({ whyNoTrace }))),
      forbiddenUnder: run.cut ? undefined : await stricterModelThatForbids(program, model, witness, limits),
    };
  }
  if (result.verdict === "unknown" || options.explain === false || result.quantifier === "none")
    return result;
  const time = options.timeout === undefined ? deadline.atMost(SECONDS_TO_EXPLAIN) : deadline;
  const asked = result.quantifier === "assertions" ? askingForFailure(program, unroll) : program;
  return { ...result, ...(await findReason(asked, model, { unroll, deadline: time }, result.quantifier)) };
}

function byMachine(test: LitmusTest, judge: Judge & { engine: "machine" }, limits: Limits): CheckResult {
  const { machine } = judge;
  const outcome = outcomeOf(test.condition);
  const resultFor = (finding: Finding): CheckResult => resultOf(test, judge, finding, limits.unroll);
  const answer = (): CheckResult => {
    const { program, outcomes, statesVisited, ...explored } = exploreTest(test, judge, {
      ...limits,
      stopAt: (final) => isSatisfied(outcome, final),
    });
    const [found] = outcomes;
    const result = resultFor({ ...explored, hasOutcome: found !== undefined });
    if (!found && result.verdict === "allowed") {
      const { witness, trace } = result.problems!.find(({ kind }) => kind === "assertion")!;
      return { ...result, witness, trace };
    }
    if (!found) {
      const lacks =
        result.quantifier === "forall" ? "breaks the forall" : whatAWitnessDoes(result.quantifier);
      const filtered = test.filter ? " that passes the filter" : "";
      const summary = `No run of the ${machine.name} machine${filtered} ${lacks} (${plural(statesVisited, "state")} explored).`;
      return result.limit ? result : { ...result, reason: { kind: "exploration", summary } };
    }
    const trace = found.trace();
    const execution = runChecker(machine, program, limits.unroll)?.outcome(trace, found.state);
    const witness = execution && {
      ...viewExecution(trace.program, shownExecution(machine, execution)),
      state: viewState(program, found.state),
    };
    return { ...result, witness, trace: viewTrace(machine.name, trace) };
  };
  return unlessLimited(limits.deadline, answer, (limit) => resultFor(stoppedAt(limit)));
}

/** For WMM this is the appendix's construction. The other machines have none, so a run is searched for. */
function traceOfWitness(test: Program, machine: Machine, execution: Execution, limits: Limits): TraceView {
  const system = machine === WMM ? WMM.plain(test, limits.unroll) : undefined;
  const found = system
    ? runOfExecution(system, execution)
    : followExecution(test, machine, execution, limits);
  if (found.kind === "failure")
    throw new Error(`the ${machine.name} machine cannot follow the witness: ${found.reason}`);
  return viewTrace(machine.name, found.kind === "trace" ? found.trace : traceOf(system!, found.run));
}
