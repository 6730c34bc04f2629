import { isCompiled } from "../arch/pairing.js";
import { formatProposition } from "../litmus/print-condition.js";
import { outcomeOf, type Proposition } from "../program/condition.js";
import type { Emptiness } from "../program/ending.js";
import type { Program } from "../program/program.js";
import type { Deadline } from "../text/deadline.js";
import { LimitError } from "../text/errors.js";
import { modelOf } from "./machine-witness.js";
import { judgeName, type Judge, type LitmusTest } from "./options.js";
import { hasAssertions, type Findings } from "./problems.js";
import type { Result, Verdict } from "./results.js";
import { unheededWarnings } from "./unheeded.js";

/** What an engine has found out about a test. */
export interface Finding extends Findings {
  readonly hasOutcome: boolean;
  readonly bounded: boolean;
  readonly limit?: string;
  readonly emptiedBy?: Emptiness;
  readonly filterHidesOutcome?: boolean;
}

export function stoppedAt(limit: string): Finding {
  return { hasOutcome: false, bounded: false, limit };
}

/** Why nothing was checked, if every run stops before its end. */
export function noRunEnds(emptiedBy: Emptiness | undefined, unroll: number): string | undefined {
  if (emptiedBy === "stop")
    return "no run ends, so nothing was checked; each that the model allows waits for ever or fails on its way";
  if (emptiedBy !== "bound") return undefined;
  return `no run ends within --unroll ${unroll}, so nothing was checked; a loop needs more rounds, or never exits`;
}

/** As in herd, a test without a condition stands for `forall (true)`. */
export function hasCondition({ condition: { quantifier, proposition } }: Program): boolean {
  return !(quantifier === "forall" && proposition.kind === "and" && proposition.operands.length === 0);
}

/** Its question is then whether an assertion can fail. */
export function asksOfAssertions(test: Program): boolean {
  return !hasCondition(test) && (test.asserts === true || hasAssertions(test));
}

export function quantifierOf(test: Program): Result["quantifier"] {
  return hasCondition(test) ? test.condition.quantifier : asksOfAssertions(test) ? "assertions" : "none";
}

export function resultOf(test: LitmusTest, judge: Judge, finding: Finding, unroll: number): Result {
  const { flags, emptiedBy, filterHidesOutcome, loops, problems, problemsLimit } = finding;
  const ofAssertions = asksOfAssertions(test);
  const fails = ofAssertions && problems?.some(({ kind }) => kind === "assertion") === true;
  const hasOutcome = finding.hasOutcome || fails;
  const bounded = finding.bounded || emptiedBy === "bound";
  const { condition, filter } = test;
  const model = judgeName(judge);
  const limit = finding.limit ?? (fails ? undefined : noRunEnds(emptiedBy, unroll));
  const verdict: Verdict = limit ? "unknown" : hasOutcome ? "allowed" : "forbidden";
  const format = (proposition: Proposition): string => formatProposition(proposition, test.locations, "wmm");
  return {
    file: test.file,
    test: test.name,
    model,
    engine: judge.engine,
    verdict,
    holds: limit ? null : hasOutcome === (condition.quantifier === "exists"),
    bounded,
    outcome: ofAssertions ? "an assertion fails" : format(outcomeOf(condition)),
    quantifier: quantifierOf(test),
    ...(hasCondition(test) && { condition: format(condition.proposition) }),
    filter: filter && format(filter),
    filterHidesOutcome: filterHidesOutcome || undefined,
    emptiedBy,
    expected: test.expectations.find((expectation) => expectation.model === model)?.verdict,
    limit,
    loops,
    problems,
    problemsLimit,
    flags: flags?.length ? flags : undefined,
    ...remarksOn(test, judge),
  };
}

/** What the user should know about how the test and the model meet. */
export function remarksOn(test: Program, judge: Judge): Pick<Result, "compiled" | "warnings"> {
  const { asSource } = judge;
  const compiled = isCompiled(test, judge.engine === "smt" ? judge.model : undefined, asSource);
  // A machine has a rule for each fence, but none for a memory order.
  const model = judge.engine === "smt" ? judge.model : asSource ? modelOf(judge.machine) : undefined;
  const warnings = model ? unheededWarnings(test, model, asSource) : [];
  return { compiled: compiled || undefined, warnings: warnings.length > 0 ? warnings : undefined };
}

/** Runs `work` until the deadline at most, or else `otherwise` with the name of the limit that stopped it. */
export function unlessLimited<T>(deadline: Deadline, work: () => T, otherwise: (limit: string) => T): T {
  try {
    return deadline.enforce(work);
  } catch (error) {
    return otherwise(limitOf(error));
  }
}

/** The name of the limit that the error stands for. Any other error is thrown on. */
export function limitOf(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  if (error instanceof RangeError && /stack/.test(error.message))
    return "the program passes the limit of Node's call stack";
  throw error;
}
