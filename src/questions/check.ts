import type { Execution } from "../execution/execution.js";
import { withOutcome } from "../litmus/read.js";
import { explore } from "../machines/explore.js";
import type { Machine } from "../machines/machine.js";
import { traceOf } from "../machines/trace.js";
import { WMM } from "../machines/rules/wmm.js";
import { forHardware, programUnder, type Model } from "../models/model.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { runOfExecution } from "../proof/completeness.js";
import { followExecution } from "../proof/follow.js";
import { explain } from "../smt/explain.js";
import { findWitness } from "../smt/search.js";
import { loadZ3, type Z3 } from "../smt/z3.js";
import { plural } from "../text/words.js";
import {
  judgeFrom,
  limitsFrom,
  machineOf,
  noMachine,
  type Judge,
  type Limits,
  type LitmusTest,
  type Options,
} from "./options.js";
import { runChecker } from "./machine-witness.js";
import { viewReason } from "./reasons.js";
import type { CheckResult, Reason, TraceView } from "./results.js";
import { resultOf, unlessLimited, type Finding } from "./verdict.js";
import { viewExecution, viewState, viewTrace } from "./views.js";

export interface CheckOptions extends Options {
  /** A condition to ask about in place of the test's own. */
  readonly outcome?: string;
  /** Also give the solver's witness as a run of the model's machine. */
  readonly trace?: boolean;
  /** With `false`, a forbidden outcome comes without its reason, which is quicker. */
  readonly explain?: boolean;
}

type Evidence = Pick<CheckResult, "witness" | "trace" | "reason">;

/** A verdict is worth more than its reason, so the search for one gets no more than this many seconds. */
const SECONDS_TO_EXPLAIN = 10;

/** Is the test's outcome allowed? With a checked witness if so, and the reason if not. */
export async function check(given: LitmusTest, options: CheckOptions = {}): Promise<CheckResult> {
  const test =
    options.outcome === undefined ? given : { ...withOutcome(given, options.outcome), file: given.file };
  return checkBy(judgeFrom(options), test, options);
}

export async function checkBy(judge: Judge, test: LitmusTest, options: CheckOptions): Promise<CheckResult> {
  if (options.trace && judge.engine === "smt" && !machineOf(judge.model)) throw noMachine(judge.model);
  const z3 = judge.engine === "smt" ? await loadZ3() : undefined;
  const limits = limitsFrom(options);
  const { witness, trace, reason, ...finding } = unlessLimited<Finding & Evidence>(
    () =>
      limits.deadline.enforce(() =>
        judge.engine === "smt"
          ? bySolver(z3!, test, judge.model, limits, options)
          : byMachine(forHardware(test), judge.machine, limits),
      ),
    (limit) => ({ verdict: "unknown", bounded: false, limit }),
  );
  return { ...resultOf(test, judge, finding), witness, trace, reason };
}

function bySolver(
  z3: Z3,
  test: LitmusTest,
  model: Model,
  limits: Limits,
  options: CheckOptions,
): Finding & Evidence {
  const program = programUnder(test, model);
  const { witnesses, ...found } = findWitness(z3, program, model, limits);
  const [witness] = witnesses;
  if (witness) {
    const { execution, state } = witness;
    return {
      verdict: "allowed",
      ...found,
      witness: { ...viewExecution(program, execution), state: viewState(program, state) },
      trace: options.trace
        ? traceOfWitness(forHardware(test), machineOf(model)!, execution, limits)
        : undefined,
    };
  }
  if (options.explain === false) return { verdict: "forbidden", ...found };
  const reason = unlessLimited<Reason>(
    () =>
      viewReason(
        program,
        explain(z3, program, model, { ...limits, deadline: limits.deadline.atMost(SECONDS_TO_EXPLAIN) }),
      ),
    (limit) => ({
      kind: "unexplained",
      summary: `No execution has the outcome, but the search for a short reason stopped: ${limit}.`,
    }),
  );
  return { verdict: "forbidden", ...found, reason };
}

function byMachine(test: Program, machine: Machine, limits: Limits): Finding & Evidence {
  const outcome = outcomeOf(test.condition);
  const { outcomes, bounded, statesVisited } = explore(test, machine, {
    ...limits,
    stopAt: (final) => isSatisfied(outcome, final),
  });
  const [found] = outcomes;
  if (!found) {
    const summary = `No run of the ${machine.name} machine has the outcome (${plural(statesVisited, "state")} explored).`;
    return { verdict: "forbidden", bounded, reason: { kind: "exploration", summary } };
  }
  const trace = found.trace();
  const execution = runChecker(machine, test, limits.unroll)?.(trace, found.state);
  const witness = execution
    ? {
        ...viewExecution(trace.program, {
          ...execution,
          memoryOrder: machine === WMM ? execution.memoryOrder : undefined,
        }),
        state: viewState(test, found.state),
      }
    : undefined;
  return { verdict: "allowed", bounded, witness, trace: viewTrace(machine.name, trace) };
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
