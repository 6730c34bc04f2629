import type { Verdict } from "../questions/results.js";

type Paint = (text: string) => string;
export type Style = Readonly<Record<"bold" | "dim" | "red" | Verdict, Paint>>;

export function styleFor(colour: boolean): Style {
  const paint = (code: number): Paint => (colour ? (text) => `\x1b[${code}m${text}\x1b[0m` : (text) => text);
  return {
    bold: paint(1),
    dim: paint(2),
    red: paint(31),
    allowed: paint(32),
    forbidden: paint(35),
    unknown: paint(33),
  };
}

export const PLAIN = styleFor(false);

/** Keeps a file's text from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

/** Breaks text at spaces. Only a single word may be longer than `width`. */
export function linesOf(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "gu")) ?? [];
}

// eslint-disable-next-line no-control-regex
const widthOf = (cell: string): number => cell.replace(/\x1b\[\d+m/g, "").length;

/** Aligns rows of cells in columns. A row's last cell may run on past its column. */
export function columns(rows: readonly (readonly string[])[], indent: string = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.slice(0, -1).forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, widthOf(cell))));
  }
  const pad = (cell: string, index: number): string =>
    cell + " ".repeat(Math.max(0, (widths[index] ?? 0) - widthOf(cell)));
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}
