import { CLASSES, fencesFor, type Cell, type TableModel } from "../models/table/table.js";
import { DIRECTIONAL_FENCES, type DirectionalFence } from "../program/instruction.js";
import { columns, PLAIN, printable, type Style } from "./style.js";

export function cellText(cell: Cell, style: Style = PLAIN): string {
  return cell === true ? "true" : cell.join(" or ") || style.dim("false");
}

export function tableText(table: TableModel, style: Style): string {
  const becoming = new Map<string, DirectionalFence[]>();
  for (const fence of DIRECTIONAL_FENCES) {
    const mapped =
      fencesFor(table, fence)
        .map((part) => (part === fence ? "itself" : part))
        .join("; ") || "nothing";
    becoming.set(mapped, [...(becoming.get(mapped) ?? []), fence]);
  }
  return [
    style.bold(printable(table.name)) + (table.description ? `: ${printable(table.description)}` : ""),
    "",
    "Does X stay before a later Y of its thread in memory order?",
    ...columns(
      [
        ["X \\ Y", ...CLASSES],
        ...CLASSES.map((row) => [row, ...CLASSES.map((column) => cellText(table.order[row][column], style))]),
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
