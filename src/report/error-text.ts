import { withPlace, type Place } from "../text/errors.js";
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
