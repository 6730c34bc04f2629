import { UNDEFINED_FLAG } from "../models/cat/cat-model.js";
import type { CheckResult, OutcomesResult, Result } from "../questions/results.js";
import { plural } from "../text/words.js";
import { stateText } from "./names.js";
import { loopLines } from "./loop-text.js";
import { problemEvidenceLines, problemLine } from "./problem-text.js";
import { reasonLines } from "./reason-text.js";
import { columns, printable, type Style } from "./style.js";
import { traceLines } from "./trace-text.js";
import { judgeText, matchMark, questionLines, shortVerdict, subjectOf } from "./verdict-words.js";
import { executionLines } from "./witness-text.js";

export function missesExpectation({ expected, verdict }: Pick<Result, "expected" | "verdict">): boolean {
  return expected !== undefined && verdict !== "unknown" && verdict !== expected;
}

export const COMPILED = "The test was compiled by the paper's mapping; --as-source judges it as written.";

function flagLine(flag: string): string {
  if (!flag.startsWith(UNDEFINED_FLAG)) return `Flag: ${flag}, in some execution that the model allows.`;
  const cause = flag.slice(UNDEFINED_FLAG.length).replaceAll("-", " ");
  return `Undefined behaviour: ${cause}, in some execution that the model allows. So anything may happen.`;
}

/** The test, its judge and the verdict. */
export function verdictLine(result: Result, style: Style): string {
  const { test, verdict, limit } = result;
  const qualifier = limit ? ` (${limit})` : result.bounded ? " (bounded)" : "";
  return `${style.bold(printable(test))} ${printable(judgeText(result))}: ${style[verdict](shortVerdict(result))}${qualifier}`;
}

interface Qualification {
  readonly text: string;
  /** It tells of something that is wrong. */
  readonly isAlert: boolean;
}

/** The question, and what qualifies the answer. */
export function qualificationsOf(result: Result): Qualification[] {
  const { bounded, limit, expected, filterHidesOutcome, flags = [], problems = [], problemsLimit } = result;
  const note = (text: string): Qualification => ({ text, isAlert: false });
  const alert = (text: string): Qualification => ({ text, isAlert: true });
  return [
    ...questionLines(result).map(note),
    result.compiled && note(COMPILED),
    filterHidesOutcome && note(`The filter decides this: without it, ${subjectOf(result)} is allowed.`),
    missesExpectation(result) && alert(`Expect failed: the test expects ${expected}.`),
    bounded && !limit && note("Some runs loop more often than --unroll allows, and are left out."),
    ...loopLines(result).map(note),
    ...[...flags.map(flagLine), ...problems.map(problemLine)].map(alert),
    problemsLimit && note(`There may be more problems: ${problemsLimit}.`),
  ].filter((line) => typeof line === "object");
}

export function headingText(result: Result, style: Style): string {
  const lines = qualificationsOf(result).map(({ text, isAlert }) =>
    isAlert ? style.red(printable(text)) : printable(text),
  );
  return [verdictLine(result, style), ...lines, ""].join("\n");
}

/** The witness, the trace or the reason, with an empty line between parts. */
export function evidenceLines(result: CheckResult, style: Style): string[] {
  const { witness, trace, whyNoTrace, forbiddenUnder, reason, engine, outcome, quantifier } = result;
  // The witness of a failed assertion is that of its problem.
  const isProblem = quantifier === "assertions";
  const parts = [
    witness &&
      engine === "smt" &&
      !isProblem &&
      executionLines(witness, quantifier === "forall" ? "breaks it" : "gives it"),
    trace && !(isProblem && engine === "machine") && traceLines(trace, style),
    whyNoTrace !== undefined && [`The search for a run of the machine stopped: ${whyNoTrace}.`],
    // A conjunction of equalities has said it already.
    witness && /\\\/|not|!=|[<>]/.test(outcome) && [`Final state: ${stateText(witness.state)}`],
    forbiddenUnder !== undefined && [
      `${forbiddenUnder}, which reads .aq and .rl more strictly, forbids it: try --model ${forbiddenUnder}.`,
    ],
    reason && reasonLines(reason, subjectOf(result), style),
    ...(result.problems ?? []).map((problem) => problemEvidenceLines(problem, style)),
  ];
  return parts.flatMap((lines) => (lines ? ["", ...lines] : [])).slice(1);
}

/** What follows the heading. */
export function evidenceText(result: CheckResult, style: Style): string {
  const evidence = evidenceLines(result, style);
  return evidence.length > 0 ? ["", ...evidence, ""].join("\n") : "";
}

export function checkText(result: CheckResult, style: Style): string {
  return headingText(result, style) + evidenceText(result, style);
}

export function outcomesText(result: OutcomesResult, style: Style): string {
  const { states } = result;
  const matching = new Set(result.matching);
  const rows = states.map((state, index) => [
    ...Object.entries(state).map(([name, value]) => `${name}=${value}`),
    matching.has(index) ? style.allowed(matchMark(result)) : "",
  ]);
  return [headingText(result, style), statesText(result), ...columns(rows, "  "), ""].join("\n");
}

/** What leads the list of final states. */
export function statesText({ states, limit, emptiedBy }: OutcomesResult): string {
  if (states.length === 1 && Object.keys(states[0]!).length === 0)
    return "1 final state, with nothing in it: a condition or a locations line says what to list.";
  const caveat = limit && !emptiedBy ? " found before the limit; there may be more" : "";
  return `${plural(states.length, "final state")}${caveat}${states.length > 0 ? ":" : "."}`;
}
