import type { FenceResult } from "../questions/fences.js";
import type { Warning } from "../text/errors.js";
import { listed } from "../text/words.js";
import { placesText } from "./problem-text.js";
import { LEFT_OUT } from "./verdict-words.js";

export const BOUNDED_REPAIR: Warning = { message: `bounded: ${LEFT_OUT}` };

/** A line for each change to the user's own source. */
export function changeLines({ changes = [] }: FenceResult): string[] {
  return changes.map(
    ({ line, column, before, after }) =>
      `line ${line}, column ${column}: ${before ? `${before} -> ${after}` : `insert ${after}`}`,
  );
}

/** The summary of such a repair, and its changes. */
export function changesText(result: FenceResult): string {
  return result.changes ? `${[result.summary, ...changeLines(result)].join("\n  ")}\n` : "";
}

/** The problems that are beyond repair. */
export function leftText({ problems = [] }: FenceResult): string {
  return problems
    .map(({ kind, sites }) => `Beyond repair, ${kind}: ${listed(sites.map((site) => placesText([site])))}.\n`)
    .join("");
}
