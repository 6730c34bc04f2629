import type { CycleEdge, CycleView, OrderingView, Reason } from "../questions/results.js";
import { listed, plural } from "../text/words.js";
import { cellName, effectOf, instructionName } from "./names.js";
import { columns, printable, type Style } from "./style.js";
import { orderLines } from "./witness-text.js";

/** Up to this many cases are all shown. Of more, those within one address only get a line. */
const FEW_CASES = 2;
const MOST_FENCES_NAMED = 12;

/** The cycles that are worth a reader's time. They come first in the reason. */
export function casesShown({ cycles = [] }: Reason): readonly CycleView[] {
  if (cycles.length <= FEW_CASES) return cycles;
  const telling = cycles.filter(({ lapse }) => !lapse);
  return cycles.slice(0, telling.length === FEW_CASES ? FEW_CASES : 1);
}

/** `subject` is what is ruled out, such as `the outcome`. */
export function reasonLines(reason: Reason, subject: string, style: Style): string[] {
  const { summary, given, orderings = [], cycles = [] } = reason;
  const shown = casesShown(reason);
  const list = columns(orderings.map(orderingRow), "  ");
  const minimal = orderings.length > 1 ? ", none of which can be left out" : "";
  // With several cases the list is long, and the case that teaches should not wait for it.
  const listsFirst = list.length > 0 && cycles.length <= 1 && (reason.exhaustive || cycles.length === 0);
  const paragraphs = [
    listsFirst ? [`${summary.slice(0, -1)}${minimal}:`, ...list] : [printable(summary)],
    ...shown.map((cycle, index) => [leadOf(reason, cycle, index, subject), ...cycleLines(cycle, style)]),
    fenceLines(
      cycles.filter((cycle) => !cycle.lapse || shown.includes(cycle)),
      cycles.length,
    ),
    otherCaseLines(cycles.slice(shown.length)),
    list.length > 0 && !listsFirst ? [`The kept ordering${minimal && "s"}${minimal}:`, ...list] : [],
    given ? [printable(given)] : [],
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? ["", ...lines] : [])).slice(1);
}

function leadOf(
  { kind, cycles = [], exhaustive }: Reason,
  cycle: CycleView,
  index: number,
  subject: string,
): string {
  const need =
    kind === "orderings" && cycle.axiom === "Inst-Order"
      ? "memory order would have to run in a circle"
      : `this cycle breaks ${printable(cycle.axiom)}`;
  if (!exhaustive) return `This is one example, and does not cover every way to ${subject}. In it, ${need}:`;
  return `${cycles.length > 1 ? `In case ${index + 1} of ${cycles.length}` : `For ${subject}`}, ${need}:`;
}

/** Names the user's fences, annotations and memory orders that the cycles go through. */
function fenceLines(cycles: readonly CycleView[], cases: number): string[] {
  const events = cycles
    .flatMap(({ events: all, restsOn = [] }) => restsOn.map((id) => all[id]!))
    .sort((first, second) => first.thread - second.thread || (first.line ?? 0) - (second.line ?? 0));
  const rows = events.map((event) => [
    `P${event.thread}`,
    event.line === undefined ? "" : `line ${event.line}`,
    // As the user wrote it, whatever fences of the model it became.
    instructionName({ ...event, kind: "Fence", round: undefined }),
  ]);
  const lines = [...new Set(columns(rows, "  "))];
  if (lines.length === 0) return [];
  const more = lines.length - MOST_FENCES_NAMED;
  return [
    `${cases > 1 ? "The reason rests" : "It rests"} on these fences or memory orders:`,
    ...lines.slice(0, MOST_FENCES_NAMED),
    ...(more > 0 ? [`  and ${more} more`] : []),
  ];
}

function otherCaseLines(cycles: readonly CycleView[]): string[] {
  const addressOf = ({ edges, events }: CycleView): string =>
    edges.flatMap(({ from }) => (from === null ? [] : (events[from]!.address ?? [])))[0]!;
  return ([undefined, "coherence", "atomicity"] as const).flatMap((kind) => {
    const alike = cycles.filter(({ lapse }) => lapse === kind);
    if (alike.length === 0) return [];
    const count = plural(alike.length, "more case");
    if (!kind) return `In ${count}, the cycle takes other instructions; --format json has them all.`;
    const addresses = listed([...new Set(alike.map(addressOf))].sort(), "or");
    const rule =
      kind === "coherence"
        ? `the accesses to ${addresses} fit no one order`
        : `an atomic on ${addresses} is not indivisible`;
    return `In ${count}, ${rule} (${kind}).`;
  });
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
  const walk = events.flatMap((line, index) =>
    edges[index] ? [line, style.dim(`   ↓  ${edgeText(edges[index], cycle)}`)] : [line],
  );
  return [...walk, ...orderLines(cycle, (id) => row(id).slice(0, 2).join(" "))];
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
