import type { Origin } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { cached } from "../text/cached.js";
import type { Edit, Source } from "../text/source.js";
import { inProgramOrder, type Placement } from "./placements.js";

const HEADING = /^[ \t]*P\d+[ \t]*(?:\|[ \t]*P\d+[ \t]*)*;/i;
const LAST_LABELS = /(?:[\w.$]+[ \t]*:[ \t]*)*$/;

/**
 * The edits that put fences in a test's own table, in rows of their own that are laid out like its heading. They
 * assume a line for each row, so what they make must be read back.
 */
export function fenceRows(source: Source, { threads }: Program, placements: readonly Placement[]): Edit[] {
  const lines = source.text.split("\n");
  const firstLine = Math.min(...threads.map(({ code }) => code[0]?.origin.place?.line ?? Infinity));
  const headingLine = 1 + lines.slice(0, firstLine).findLastIndex((line) => HEADING.test(line));
  if (headingLine === 0) return [];

  const edits: Edit[] = [];
  const takeLabels = ({ place }: Origin): string => {
    const [labels] = LAST_LABELS.exec(place!.lineText.slice(0, place!.column - 1))!;
    const to = source.startOfLine(place!.line) + place!.column - 1;
    if (edits.some((edit) => edit.to === to)) return "";
    edits.push({ from: to - labels.length, to, text: " ".repeat(labels.length) });
    return labels;
  };
  const cellsBelow = new Map<number, string[][]>();
  for (const { thread, before, aboveLabel, fence } of inProgramOrder(placements)) {
    const { code } = threads[thread]!;
    const origin = code[before]?.origin;
    const isJumpedTo = origin && !aboveLabel && code.some((at) => at.kind === "jump" && at.to === before);
    const line = isJumpedTo ? origin.place!.line - 1 : (code[before - 1]?.origin.place!.line ?? headingLine);
    const columns = cached(cellsBelow, line, () => threads.map((): string[] => []));
    columns[thread]!.push((isJumpedTo ? takeLabels(origin) : "") + fence.text);
  }

  const [heading] = HEADING.exec(lines[headingLine - 1]!)!;
  for (const [line, columns] of cellsBelow) {
    const end = source.startOfLine(line) + lines[line - 1]!.length;
    edits.push({ from: end, to: end, text: rowsLike(heading, columns) });
  }
  return edits;
}

/** Each row comes after a line break. */
function rowsLike(heading: string, columns: readonly (readonly string[])[]): string {
  return Array.from({ length: Math.max(...columns.map(({ length }) => length)) }, (_, row) => {
    let column = 0;
    const cell = ({ length }: string): string => `${columns[column++]![row] ?? ""} `.padEnd(length);
    return `\n${heading.replace(/P\d+ */gi, cell)}`;
  }).join("");
}
