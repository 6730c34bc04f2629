import type { Model } from "../models/model.js";
import { CLASSES, fencesFor, type Cell, type TableModel } from "../models/table/table.js";
import { DIRECTIONAL_FENCES, type DirectionalFence } from "../program/instruction.js";
import { columns, printable, type Style } from "./style.js";

export function tableText(table: TableModel, style: Style): string {
  const cellText = (cell: Cell): string => (cell === true ? "true" : cell.join(" or ") || style.dim("false"));
  const becoming = new Map<string, DirectionalFence[]>();
  for (const fence of DIRECTIONAL_FENCES) {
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
