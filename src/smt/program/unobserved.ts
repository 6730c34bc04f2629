import type { Execution } from "../../execution/execution.js";
import { reachable } from "../../program/loops/shape.js";
import { observablesIn, outcomeOf } from "../../program/condition.js";
import { finalObservables, type Program } from "../../program/program.js";
import type { PossibleEvent } from "./events.js";
import { operandsOf } from "./terms.js";
import type { Unfolding } from "./unfold.js";

/**
 * The plain loads on whose value and source nothing turns: no address, store, branch, fault, hang or final state. A table
 * can do without their sources, because Ld-Val gives a load one wherever it is in memory order.
 */
export function unobservedLoads(unfolding: Unfolding): Set<PossibleEvent> {
  const { program, events, finalRegisters, stops } = unfolding;
  const { conditions, computations } = unfolding.expressions;
  const finals = [...finalObservables(program), ...observablesIn(outcomeOf(program.condition))];
  const observed = reachable(
    [
      ...events.flatMap(({ address, written }) => [address ?? [], written ?? []].flat()),
      ...conditions.all.map(({ term }) => term),
      // Any value can be extended from four bytes.
      ...computations.flatMap(({ term }) => (term.kind === "extend" && term.width >= 4 ? [] : term)),
      ...finals.flatMap((final) =>
        final.kind === "register" ? (finalRegisters[final.thread]!.get(final.register)?.term ?? []) : [],
      ),
    ],
    operandsOf,
  );
  const waiting = new Set(stops.flatMap(({ round }) => [...round.keys()]));
  return new Set(
    events.filter(
      ({ id, instruction, read }) =>
        instruction.kind === "load" && !instruction.reserves && !observed.has(read!) && !waiting.has(id),
    ),
  );
}

/**
 * Gives each load that has no source the one that Ld-Val asks for. With no memory order, it reads what its thread last
 * saw at the address, which adds no fault to the execution.
 */
export function withEverySource({ memory }: Program, execution: Execution): Execution {
  if (execution.events.every(({ read }, id) => read === undefined || execution.readsFrom.has(id)))
    return execution;
  const { coherence, memoryOrder } = execution;
  const events = [...execution.events];
  const readsFrom = new Map<number, number | null>();
  const position: number[] = [];
  memoryOrder?.forEach((id, index) => (position[id] = index));
  const sourceOf = (load: number): number | null => {
    const { thread, address } = events[load]!;
    const isOwn = (id: number): boolean => id < load && events[id]!.thread === thread;
    if (memoryOrder)
      return coherence.get(address!)?.findLast((id) => isOwn(id) || position[id]! < position[load]!) ?? null;
    const last = events.findLastIndex((event, id) => isOwn(id) && event.address === address);
    return events[last]?.written === undefined ? (readsFrom.get(last) ?? null) : last;
  };
  events.forEach((event, id) => {
    if (event.read === undefined) return;
    const chosen = execution.readsFrom.get(id);
    const source = chosen === undefined ? sourceOf(id) : chosen;
    readsFrom.set(id, source);
    if (chosen === undefined)
      events[id] = {
        ...event,
        read: source === null ? (memory.get(event.address!) ?? 0n) : events[source]!.written,
      };
  });
  return { ...execution, events, readsFrom };
}
