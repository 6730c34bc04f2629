import type { Result } from "../questions/results.js";
import { plural } from "../text/words.js";
import { otherProblems } from "./problem-text.js";
import { missesExpectation } from "./result-text.js";
import { columns, printable, type Style } from "./style.js";
import { LEFT_OUT, shortVerdict } from "./verdict-words.js";

type Answered = Pick<Result, "verdict" | "quantifier" | "bounded" | "expected" | "flags" | "compiled"> & {
  readonly isFiltered: boolean;
  /** The kinds of problem that the verdict and the flags do not name. */
  readonly problems: readonly string[];
  /** Where the heading of its column does not name it. */
  readonly model?: string;
};
export type MatrixCell = Answered | "error";

export function matrixCell(result: Result, namesModel: boolean): MatrixCell {
  const { verdict, quantifier, bounded, expected, flags, filterHidesOutcome, emptiedBy } = result;
  const isFiltered = filterHidesOutcome === true || emptiedBy === "filter";
  return {
    verdict,
    quantifier,
    bounded,
    expected,
    flags,
    compiled: result.compiled,
    isFiltered,
    problems: otherProblems(result),
    model: namesModel ? result.model : undefined,
  };
}

export interface MatrixRow {
  readonly name: string;
  readonly cells: readonly MatrixCell[];
}

/** A row for each test and a column for each model. */
export function matrixText(models: readonly string[], rows: readonly MatrixRow[], style: Style): string {
  const cellText = (cell: MatrixCell): string => {
    if (cell === "error") return style.red("error");
    const marks =
      (cell.bounded ? "*" : "") +
      (cell.isFiltered ? "†" : "") +
      (cell.compiled ? "‡" : "") +
      (cell.flags || cell.problems.length > 0
        ? ` [${printable([...(cell.flags ?? []), ...cell.problems].join(", "))}]`
        : "");
    return (
      style[cell.verdict](shortVerdict(cell)) +
      marks +
      (cell.model ? ` (${cell.model})` : "") +
      (missesExpectation(cell) ? style.red(` (expected ${cell.expected})`) : "")
    );
  };
  const answered = rows.flatMap(({ cells }) => cells).filter((cell) => cell !== "error");
  const expectations = answered.filter(({ expected, verdict }) => expected && verdict !== "unknown");
  const missed = expectations.filter(missesExpectation).length;
  const summary = [
    plural(rows.length, "test"),
    ...(expectations.length > 0
      ? [`${expectations.length - missed} of ${plural(expectations.length, "expectation")} met`]
      : []),
  ];
  return [
    ...columns([
      ["Test", ...models].map((title) => style.bold(printable(title))),
      ...rows.map(({ name, cells }) => [printable(name), ...cells.map(cellText)]),
    ]),
    "",
    ...(answered.some(({ bounded }) => bounded) ? [`* bounded: ${LEFT_OUT}.`] : []),
    ...(answered.some(({ isFiltered }) => isFiltered) ? ["† the test's filter decides this answer."] : []),
    ...(answered.some(({ compiled }) => compiled)
      ? ["‡ compiled by the paper's mapping; --as-source judges the test as written."]
      : []),
    `${summary.join(", ")}. Add --explain for each witness or reason.`,
    "",
  ].join("\n");
}
