import type { FenceResult } from "../questions/fences.js";
import type { Warning } from "../text/errors.js";
import { listed } from "../text/words.js";
import { placesText } from "./problem-text.js";

export const BOUNDED_REPAIR: Warning = {
  message: "bounded: runs that loop more often than --unroll allows are left out",
};

/** The summary of a repair in the user's own source, and a line for each change. */
export function changesText({ summary, changes }: FenceResult): string {
  if (!changes) return "";
  const lines = changes.map(
    ({ line, column, before, after }) =>
      `  line ${line}, column ${column}: ${before ? `${before} -> ${after}` : `insert ${after}`}\n`,
  );
  return `${summary}\n${lines.join("")}`;
}

/** The problems that are beyond repair. */
export function leftText({ problems = [] }: FenceResult): string {
  return problems
    .map(({ kind, sites }) => `Beyond repair, ${kind}: ${listed(sites.map((site) => placesText([site])))}.\n`)
    .join("");
}
