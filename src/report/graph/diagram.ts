import type { CycleEdge, ExecutionView, ProblemView, Site } from "../../questions/results.js";
import { effectOf, instructionName } from "../names.js";

export type Relation = "po" | "rf" | "co" | "fr" | "other";

/** Beside a cycle, the rest of the execution is `faint`. */
export type Emphasis = "plain" | "cycle" | "faint";

export interface Box {
  readonly column: number;
  readonly row: number;
  readonly instruction: string;
  readonly effect: string;
  /** Where the instruction is in the test. */
  readonly site?: Site;
  /** In memory order, from 1. */
  readonly place?: number;
  readonly readsInitial: boolean;
  readonly emphasis: Emphasis;
}

export interface Arrow {
  readonly from: Box;
  readonly to: Box;
  readonly relation: Relation;
  readonly label: readonly string[];
  readonly emphasis: Emphasis;
}

/** An execution as boxes on a grid and arrows between them, with no measurements yet. */
export interface Diagram {
  readonly headings: readonly string[];
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

const LONGEST_UNBROKEN_LABEL = 16;

interface Link {
  readonly from: number;
  readonly to: number;
  readonly relation: Relation;
}

export function diagramOf(execution: ExecutionView, cycle: readonly CycleEdge[] = []): Diagram {
  const { events, readsFrom, memoryOrder = [] } = execution;
  const background = cycle.length > 0 ? "faint" : "plain";
  const onCycle = new Set(cycle.map(({ from }) => from));
  const places = new Map(memoryOrder.map((id, index) => [id, index + 1]));
  const initialReaders = new Set(readsFrom.filter(({ store }) => store === null).map(({ load }) => load));
  const boxes = new Map<number | null, Box>();
  const headings: string[] = [];

  // A cycle through an initial store closes only if that store has a box of its own.
  if (onCycle.has(null)) {
    headings.push("init");
    const text = { instruction: "initial store", effect: "" };
    boxes.set(null, { column: 0, row: 0, ...text, readsInitial: false, emphasis: "cycle" });
  }
  for (const [thread, own] of byThread(execution)) {
    const column = headings.push(`P${thread}`) - 1;
    own.forEach((id, row) =>
      boxes.set(id, {
        column,
        row,
        instruction: instructionName(events[id]!),
        effect: effectOf(events[id]!),
        site: events[id],
        place: places.get(id),
        readsInitial: initialReaders.has(id),
        emphasis: onCycle.has(id) ? "cycle" : background,
      }),
    );
  }

  // Relations between the same two events share one arrow. Only po has its own, which runs down the column.
  const arrows = new Map<string, Arrow>();
  const keyOf = ({ from, to }: CycleEdge, relation: Relation): string =>
    `${from} ${to} ${relation === "po" || relation === "other"}`;
  const ends = ({ from, to }: CycleEdge): Pick<Arrow, "from" | "to"> => ({
    from: boxes.get(from)!,
    to: boxes.get(to)!,
  });
  for (const link of linksOf(execution)) {
    const key = keyOf(link, link.relation);
    const earlier = arrows.get(key);
    const label = [[...(earlier?.label ?? []), link.relation].join(", ")];
    arrows.set(key, { ...ends(link), relation: link.relation, emphasis: background, ...earlier, label });
  }
  for (const edge of cycle) {
    const relation = relationOf(edge);
    arrows.set(keyOf(edge, relation), {
      ...ends(edge),
      relation,
      label: cycleLabel(edge),
      emphasis: "cycle",
    });
  }
  return { headings, boxes: [...boxes.values()], arrows: [...arrows.values()] };
}

/** A problem's accesses are bold. A thread that stops does so in a last box of its own. */
export function problemDiagramOf({ kind, sites }: ProblemView, witness: ExecutionView): Diagram {
  const { headings, boxes, arrows } = diagramOf(witness);
  const ids = [...byThread(witness).values()].flat();
  const marked = new Map(
    boxes.map((box, index): [Box, Box] => [
      box,
      sites.some(({ event }) => event === ids[index]) ? { ...box, emphasis: "cycle" } : box,
    ]),
  );
  const diagram = {
    headings: [...headings],
    boxes: [...marked.values()],
    arrows: arrows.map((arrow) => ({ ...arrow, from: marked.get(arrow.from)!, to: marked.get(arrow.to)! })),
  };
  const effect = kind === "hang" ? "waits for ever" : kind === "assertion" ? "fails" : "is out of bounds";
  for (const site of sites.filter(({ event }) => event === undefined)) {
    if (!diagram.headings.includes(`P${site.thread}`)) diagram.headings.push(`P${site.thread}`);
    const column = diagram.headings.indexOf(`P${site.thread}`);
    const from = diagram.boxes.findLast((box) => box.column === column);
    const text = { instruction: site.instruction, effect, site };
    const to: Box = { column, row: from ? from.row + 1 : 0, ...text, readsInitial: false, emphasis: "cycle" };
    diagram.boxes.push(to);
    if (from) diagram.arrows.push({ from, to, relation: "po", label: ["po"], emphasis: "plain" });
  }
  return diagram;
}

/** A cat model's name for an edge, such as `rfe` or `po in ppo`, may start with a plain relation. */
function relationOf({ relation }: CycleEdge): Relation {
  return (/^(po|rf|co|fr)[ie]?\b/.exec(relation)?.[1] as Relation | undefined) ?? "other";
}

/** At most two lines, which is what fits between rows. */
function cycleLabel({ relation, cell, condition }: CycleEdge): string[] {
  if (cell) return condition ? [cell, `(${condition})`] : [cell];
  const offCentre = (index: number): number => Math.abs(index - relation.length / 2);
  const [cut] = Array.from(relation.matchAll(/[ -]/g), ({ index }) => index + 1).sort(
    (first, second) => offCentre(first) - offCentre(second),
  );
  if (relation.length <= LONGEST_UNBROKEN_LABEL || cut === undefined) return [relation];
  return [relation.slice(0, cut).trim(), relation.slice(cut)];
}

function byThread({ events }: ExecutionView): Map<number, number[]> {
  const threads = new Map<number, number[]>(events.map(({ thread }) => [thread, []]));
  for (const { id, thread } of events) threads.get(thread)!.push(id);
  return threads;
}

function programOrder(ids: readonly number[], { unsequenced = [] }: ExecutionView): Link[] {
  const precedes = (from: number, to: number): boolean =>
    from < to && !unsequenced.some((pair) => pair[0] === from && pair[1] === to);
  return ids.flatMap((from) => {
    const next: number[] = [];
    for (const to of ids)
      if (precedes(from, to) && !next.some((between) => precedes(between, to))) next.push(to);
    return next.map((to): Link => ({ from, to, relation: "po" }));
  });
}

/** Only the immediate edges: the others follow from them. */
function linksOf(execution: ExecutionView): Link[] {
  const { events, readsFrom, coherence } = execution;
  const chain = (ids: readonly number[], relation: Relation): Link[] =>
    ids.slice(1).map((to, index) => ({ from: ids[index]!, to, relation }));
  const storesTo = new Map(coherence.map(({ address, stores }) => [address, stores]));
  const reads = readsFrom.flatMap(({ load, store }): Link[] => {
    const stores = storesTo.get(events[load]!.address!) ?? [];
    const next = stores[store === null ? 0 : stores.indexOf(store) + 1];
    return [
      ...(store === null ? [] : chain([store, load], "rf")),
      ...(next === undefined || next === load ? [] : chain([load, next], "fr")),
    ];
  });
  return [
    ...[...byThread(execution).values()].flatMap((ids) => programOrder(ids, execution)),
    ...reads,
    ...coherence.flatMap(({ stores }) => chain(stores, "co")),
  ];
}
