import { subjectOf } from "../questions/reasons.js";
import type { Result } from "../questions/results.js";

export { subjectOf };

/** What `bounded` means. */
export const LEFT_OUT = "runs that loop more often than --unroll allows are left out";

type Asked = Pick<Result, "verdict" | "quantifier">;

export interface Labelled {
  readonly label: string;
  readonly text: string;
}

/** The verdict in a word or two, as an answer to what the test's condition asks. */
export function shortVerdict({ verdict, quantifier }: Asked): string {
  if (verdict === "unknown") return verdict;
  if (quantifier === "none") return "no condition";
  if (quantifier === "assertions") return verdict === "allowed" ? "an assertion can fail" : "assertions hold";
  return quantifier !== "forall" ? verdict : verdict === "allowed" ? "forall fails" : "forall holds";
}

export function verdictText(result: Result): string {
  return shortVerdict(result) + (result.bounded ? " (bounded)" : "");
}

/** Stands beside a final state that the test asks about. */
export function matchMark(asked: Pick<Result, "quantifier">): string {
  return `← ${subjectOf(asked)}`;
}

export function judgeText({ engine, model }: Result): string {
  return engine === "machine" ? `on the ${model} machine` : `under ${model}`;
}

/** What the test asks, and of which runs. */
export function questionParts({ quantifier, condition, outcome, filter }: Result): Labelled[] {
  const question =
    quantifier === "forall"
      ? { label: "Condition", text: `forall (${condition})` }
      : { label: "Outcome", text: outcome };
  return [
    ...(quantifier === "none" || quantifier === "assertions" ? [] : [question]),
    ...(filter ? [{ label: "Filter", text: filter }] : []),
  ];
}

export function questionLines(result: Result): string[] {
  return questionParts(result).map(({ label, text }) => `${label}: ${text}`);
}

/** Why a verdict says less than it seems to, where there is no final state. */
export function emptinessWarning({ emptiedBy, filter, model }: Result): string | undefined {
  if (emptiedBy === "filter")
    return `no final state passes the filter (${filter}) under ${model}, so nothing was checked`;
  return emptiedBy === "model" ? `${model} allows no execution of this test at all` : undefined;
}
