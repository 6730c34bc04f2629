import type { EventView, ExecutionView, OrderedEvent } from "../questions/results.js";
import { effectOf, instructionName } from "./names.js";
import { columns } from "./style.js";

const MOST_REORDERINGS_SHOWN = 6;

/** `effect` says what the execution does to the condition, such as `gives it`. */
export function executionLines(execution: ExecutionView, effect: string): string[] {
  return execution.memoryOrder
    ? [`A memory order that ${effect}:`, ...memoryOrderLines(execution, execution.memoryOrder)]
    : [`An execution that ${effect}:`, ...communicationLines(execution)];
}

function sourceOf(
  { readsFrom }: ExecutionView,
  name: (store: number) => string,
): (event: EventView) => string {
  const sources = new Map(readsFrom.map(({ load, store }) => [load, store]));
  return (event) => {
    const source = sources.get(event.id);
    if (source === undefined) return effectOf(event);
    const read = `reads ${event.address}=${event.read}${source === null ? ", the initial value" : ` from ${name(source)}`}`;
    return event.written === undefined ? read : `${read}; writes ${event.written}`;
  };
}

function memoryOrderLines(execution: ExecutionView, memoryOrder: readonly number[]): string[] {
  const { events, readsFrom } = execution;
  const steps = new Map(memoryOrder.map((id, index) => [id, index + 1]));
  const step = (id: number): number => steps.get(id)!;
  const effect = sourceOf(execution, (store) => `step ${step(store)}`);
  const forwarded = new Set(
    readsFrom.filter(({ load, store }) => store !== null && step(store) > step(load)).map(({ load }) => load),
  );
  const rows = memoryOrder.map((id) => {
    const event = events[id]!;
    const note = forwarded.has(id) ? ", its own thread's store, ahead of the others" : "";
    return [`${step(id)}.`, `P${event.thread}`, instructionName(event), effect(event) + note];
  });

  const accesses = events.filter(({ address }) => address !== undefined);
  const reorderings = accesses.flatMap((later) => {
    const earlier = accesses.findLast(
      ({ id, thread }) => thread === later.thread && id < later.id && step(id) > step(later.id),
    );
    if (!earlier) return [];
    const addresses = earlier.address === later.address ? "the same address" : "different addresses";
    const pair = `"${instructionName(later)}" overtakes "${instructionName(earlier)}"`;
    return [`  P${later.thread}  ${pair} (${earlier.kind}→${later.kind}, ${addresses})`];
  });
  const more = reorderings.length - MOST_REORDERINGS_SHOWN;
  return [
    ...columns(rows, "  "),
    "",
    ...(reorderings.length === 0
      ? ["Every access is in program order, so this is a plain interleaving of the threads."]
      : [
          "It leaves program order where the table does not keep it:",
          ...reorderings.slice(0, MOST_REORDERINGS_SHOWN),
        ]),
    ...(more > 0 ? [`  and ${more} more`] : []),
  ];
}

function communicationLines(execution: ExecutionView): string[] {
  const { events, coherence } = execution;
  const effect = sourceOf(execution, (store) => `e${store}`);
  const contended = coherence.filter(({ stores }) => stores.length > 1);
  return [
    ...columns(
      events.map((event) => [`e${event.id}`, `P${event.thread}`, instructionName(event), effect(event)]),
      "  ",
    ),
    ...(contended.length > 0 ? ["", "The order in which stores reach memory (co):"] : []),
    ...columns(
      contended.map(({ address, stores }) => [address, stores.map((store) => `e${store}`).join(" → ")]),
      "  ",
    ),
    ...orderLines(execution, (id) => `e${id}`),
  ];
}

/** The orders that a cat model chooses with the execution. */
export function orderLines({ orders = [] }: ExecutionView, eventName: (id: number) => string): string[] {
  const nameOf = (event: OrderedEvent): string =>
    typeof event === "number"
      ? eventName(event)
      : "initial" in event
        ? `initial ${event.initial}`
        : "a branch";
  const rows = orders
    .filter(({ events }) => events.length > 1)
    .map(({ name, events }) => [name, events.map(nameOf).join(" → ")]);
  return rows.length === 0
    ? []
    : [
        "",
        `The ${rows.length > 1 ? "orders" : "order"} chosen for the model's "with":`,
        ...columns(rows, "  "),
      ];
}
