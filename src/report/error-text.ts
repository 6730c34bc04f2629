import { InputError, LimitError, messageOf, withPlace, type Place, type Warning } from "../text/errors.js";
import { printable, type Style } from "./style.js";

const CONTEXT = 60;

export type Severity = "error" | "warning";

/** For a terminal, where a problem that has no place names the command. */
export function problemText(
  severity: Severity,
  problem: string,
  place: Place | undefined,
  style: Style,
): string {
  return `${place ? "" : "wmm: "}${problemLines(severity, { message: problem, place }, style).join("\n")}\n`;
}

/** `file:line:column: cause`, and under it the source line with a caret. */
export function problemLines(severity: Severity, { message, place }: Warning, style: Style): string[] {
  const label = (severity === "error" ? style.red : style.unknown)(`${severity}:`);
  const first = withPlace(`${label} ${printable(message)}`, place);
  if (!place?.lineText.trim()) return [first];
  const { lineText, column } = place;
  const start = Math.max(0, column - 1 - CONTEXT);
  const before = (start > 0 ? "…" : "") + lineText.slice(start, column - 1);
  const after =
    lineText.slice(column - 1, column + CONTEXT) + (lineText.length > column + CONTEXT ? "…" : "");
  return [first, `  ${printable(before + after)}`, `  ${before.replace(/[^\t]/gu, " ")}${style.red("^")}`];
}

/** What to tell the user of anything that was thrown. */
export function failureOf(error: unknown): Warning {
  if (error instanceof InputError) return { message: error.problem, place: error.place };
  return {
    message: `no answer${error instanceof LimitError ? "" : ", because of a fault in wmm"}: ${messageOf(error)}`,
  };
}
