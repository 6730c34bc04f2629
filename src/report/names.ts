import type { CellView, EventView, Site, State } from "../questions/results.js";
import { withMappedFence } from "../questions/views.js";
import { printable } from "./style.js";

/** An instruction as the user wrote it, with its label and its round. */
export function instructionName(event: Site & Pick<EventView, "kind" | "round">): string {
  const { label, instruction, kind, round } = event;
  return printable(
    `${label ? `${label}: ` : ""}${withMappedFence(instruction, kind)}${round ? ` (round ${round})` : ""}`,
  );
}

/** What an access did, such as `reads a=0`. Nothing for a fence. */
export function effectOf({ address, read, written }: EventView): string {
  const effects = [
    read !== undefined && `reads ${address}=${read}`,
    written !== undefined && `writes ${address}=${written}`,
  ];
  return effects.filter(Boolean).join(", ");
}

export function cellName({ cell, condition }: CellView): string {
  return condition ? `${cell} (${condition})` : cell;
}

export function stateText(state: State): string {
  return Object.entries(state)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}
