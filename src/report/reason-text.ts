import type { CycleEdge, CycleView, OrderingView, Reason } from "../questions/results.js";
import { cellName, effectOf, instructionName } from "./names.js";
import { columns, printable, type Style } from "./style.js";

export function reasonLines(reason: Reason, style: Style): string[] {
  const { orderings = [], cycles = [], exhaustive } = reason;
  const lines = [printable(reason.summary)];
  if (orderings.length > 0) {
    lines[0] = `${reason.summary.slice(0, -1)}${orderings.length > 1 ? ", none of which can be left out" : ""}:`;
    lines.push(...columns(orderings.map(orderingRow), "  "));
  }
  if (reason.given) lines.push(reason.given);
  cycles.forEach((cycle, index) => {
    const need =
      reason.kind === "orderings" && cycle.axiom === "Inst-Order"
        ? "memory order would have to run in a circle"
        : `this cycle breaks ${printable(cycle.axiom)}`;
    const lead = !exhaustive
      ? "No single cycle covers every way to the outcome. In one of them,"
      : cycles.length > 1
        ? `In case ${index + 1} of ${cycles.length},`
        : "For the outcome,";
    lines.push("", `${lead} ${need}:`, ...cycleLines(cycle, style));
  });
  return lines;
}

function orderingRow(ordering: OrderingView): string[] {
  const { from, to } = ordering;
  return [
    `P${from.thread}`,
    instructionName(from),
    "before",
    instructionName(to),
    `by cell ${cellName(ordering)}`,
  ];
}

function cycleLines(cycle: CycleView, style: Style): string[] {
  const row = (id: number | null, note?: string): string[] => {
    const event = id === null ? undefined : cycle.events[id]!;
    return event
      ? [`P${event.thread}`, instructionName(event), note ?? effectOf(event)]
      : ["", "the initial store", note ?? ""];
  };
  const { edges } = cycle;
  const events = columns(
    [...edges.map(({ from }) => row(from)), row(edges[0]!.from, "(back at the start)")],
    "  ",
  );
  return events.flatMap((line, index) =>
    edges[index] ? [line, style.dim(`   ↓  ${edgeText(edges[index], cycle)}`)] : [line],
  );
}

function edgeText(edge: CycleEdge, { axiom }: CycleView): string {
  const { relation, cell, condition } = edge;
  if (cell) return `kept: ${cellName({ cell, condition })}`;
  if (/^rf[ie]?$/.test(relation)) return `${relation}: the load reads this store`;
  if (/^fr[ie]?$/.test(relation)) return `${relation}: the store overwrites what this load read`;
  if (/^co[ie]?$/.test(relation)) return `${relation}: the next store overwrites this one`;
  if (relation === "reservation") return "reservation: no other thread's store may come between this pair";
  if (relation === "po" && axiom === "Ld-Val")
    return "po: a load reads nothing older than its own thread's store";
  return printable(relation);
}
