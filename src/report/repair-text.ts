import type { FenceResult } from "../questions/fences.js";
import { problemLine } from "./problem-text.js";

/** The summary of a repair in the user's own source, and a line for each change. */
export function changesText({ file, summary, changes }: FenceResult): string {
  if (!changes) return "";
  const lines = changes.map(
    ({ line, column, before, after }) =>
      `${file}:${line}:${column}: ${before ? `${before} -> ${after}` : `insert ${after}`}\n`,
  );
  return `${summary}\n${lines.join("")}`;
}

/** The problems that are beyond repair. */
export function leftText({ problems = [] }: FenceResult): string {
  return problems.map((problem) => `Beyond repair: ${problemLine(problem)}\n`).join("");
}
