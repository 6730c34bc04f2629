import type { Model } from "../models/model.js";
import { CLASSES, fencesFor, type Cell, type TableModel } from "../models/table.js";
import type { DirectionalFence } from "../program/instruction.js";
import { columns, printable, type Style } from "./style.js";

const FENCES: readonly DirectionalFence[] = [
  "r,r",
  "r,w",
  "r,rw",
  "w,r",
  "w,w",
  "w,rw",
  "rw,r",
  "rw,w",
  "rw,rw",
  "tso",
];

export function tableText(table: TableModel, style: Style): string {
  const cellText = (cell: Cell): string => (cell === true ? "true" : cell.join(" or ") || style.dim("false"));
  const becoming = new Map<string, DirectionalFence[]>();
  for (const fence of FENCES) {
    const mapped =
      fencesFor(table, fence)
        .map((part) => (part === fence ? "itself" : part))
        .join("; ") || "nothing";
    becoming.set(mapped, [...(becoming.get(mapped) ?? []), fence]);
  }
  return [
    titleOf(table, style),
    "",
    "Does X stay before a later Y of its thread in memory order?",
    ...columns(
      [
        ["X \\ Y", ...CLASSES],
        ...CLASSES.map((row) => [row, ...CLASSES.map((column) => cellText(table.order[row][column]))]),
      ],
      "  ",
    ),
    "",
    "What each directional fence becomes:",
    ...columns(
      Array.from(becoming, ([mapped, fences]) => [fences.join("  "), `→ ${mapped}`]),
      "  ",
    ),
    "",
  ].join("\n");
}

function titleOf({ name, description }: Model, style: Style): string {
  return style.bold(printable(name)) + (description ? `: ${printable(description)}` : "");
}

/** A table as its file would hold it. */
export function tableJson({ name, description, order, fences }: TableModel): object {
  const written = (cell: Cell): unknown => (cell === true || cell.length > 1 ? cell : (cell[0] ?? false));
  const rows = CLASSES.map((row): [string, object] => [
    row,
    Object.fromEntries(CLASSES.map((column) => [column, written(order[row][column])])),
  ]);
  return { name, description, order: Object.fromEntries(rows), fences };
}
