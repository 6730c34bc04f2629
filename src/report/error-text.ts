import { InputError, LimitError, withPlace, type Place, type Warning } from "../text/errors.js";
import { printable, type Style } from "./style.js";

const CONTEXT = 60;

/** `file:line:column: cause`, and under it the source line with a caret. */
export function problemText(
  severity: "error" | "warning",
  problem: string,
  place: Place | undefined,
  style: Style,
): string {
  const label = (severity === "error" ? style.red : style.unknown)(`${severity}:`);
  const message = withPlace(`${label} ${printable(problem)}`, place);
  if (!place?.lineText.trim()) return `${place ? "" : "wmm: "}${message}\n`;
  const { lineText, column } = place;
  const start = Math.max(0, column - 1 - CONTEXT);
  const before = (start > 0 ? "…" : "") + lineText.slice(start, column - 1);
  const after =
    lineText.slice(column - 1, column + CONTEXT) + (lineText.length > column + CONTEXT ? "…" : "");
  return `${message}\n  ${printable(before + after)}\n  ${before.replace(/[^\t]/gu, " ")}${style.red("^")}\n`;
}

/** What to tell the user of anything that was thrown. */
export function failureOf(error: unknown): Warning {
  if (error instanceof InputError) return { message: error.problem, place: error.place };
  const cause = error instanceof Error ? error.message : String(error);
  return {
    message: `no answer${error instanceof LimitError ? "" : ", because of a fault in wmm"}: ${cause}`,
  };
}
