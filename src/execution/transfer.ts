import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import { initialThreadState, nextStep } from "../program/step.js";
import type { Event } from "./execution.js";
import { topologicalOrder, type Link } from "./graph.js";
import { communicationLinks } from "./order-links.js";
import { fenceKind, type Replayed } from "./replay.js";
import { orderFunction } from "./table-axioms.js";
import { evaluatorOf } from "./verify.js";

/**
 * An allowed execution as one of a program that has other fences and memory orders, if the model allows it there too.
 * Both programs are as the model sees them. The second may have its loops as they were written.
 */
export function stillAllowed(given: Replayed, program: Program, model: Model): Replayed | undefined {
  // The orders that it chose say nothing of a new fence.
  if (model.kind === "cat" && model.orders.length > 0) return undefined;
  const moved = transferred(given, program);
  if (!moved) return undefined;
  const { execution, run } = moved;
  if (model.kind === "cat")
    return evaluatorOf(program, model, execution, run).isAllowed() ? moved : undefined;
  // No fence has a bearing on a table's other axioms.
  const { events } = execution;
  const order = orderFunction(program, model, execution, run);
  const links: Link[] = [...communicationLinks(execution, false)];
  events.forEach(({ thread }, from) => {
    for (let to = from + 1; events[to]?.thread === thread; to++)
      if (order(from, to)) links.push({ from, to });
  });
  return topologicalOrder(events.length, links) && moved;
}

/** Runs each thread through the same accesses. Nothing if it does not perform them. */
function transferred({ execution, run }: Replayed, program: Program): Replayed | undefined {
  const events: Event[] = [];
  const ids = new Map<number, number>();
  const paths: number[][] = [];
  for (const [thread, code] of program.threads.entries()) {
    const left = [...execution.events.entries()].filter(
      ([, event]) => event.thread === thread && event.address !== undefined,
    );
    const failures = [...(execution.failures[thread] ?? [])];
    const path: number[] = (paths[thread] = []);
    for (let state = initialThreadState(code); ;) {
      const { pc } = state;
      const step = nextStep(code, state, Infinity);
      if (path.length > 2 * run.paths[thread]!.length + 2 * code.code.length) return undefined;
      if (step.kind === "mayFail") state = failures.shift() ? step.failed : step.next;
      else if (step.kind === "local" || step.kind === "fence") state = step.next;
      else if (!("address" in step) || left.length === 0) break;
      else {
        const [id, event] = left.shift()!;
        const read = event.read ?? 0n;
        const { written, next } =
          step.kind === "load" ? { next: step.resume(read) } : step.kind === "rmw" ? step.resume(read) : step;
        if (event.address !== step.address || event.written !== written) return undefined;
        ids.set(id, events.push({ ...event, instruction: pc }) - 1);
        state = next;
      }
      if (step.kind === "fence") events.push({ thread, instruction: pc, kind: fenceKind(step.fence) });
      path.push(pc);
      // A thread that has stopped in a loop does not start another round.
      if (run.cut && left.length === 0 && state.pc <= pc) break;
    }
    if (left.length > 0) return undefined;
  }
  const moved = (id: number): number => ids.get(id)!;
  return {
    execution: {
      events,
      failures: execution.failures,
      readsFrom: new Map(
        Array.from(execution.readsFrom, ([load, store]) => [
          moved(load),
          store === null ? null : moved(store),
        ]),
      ),
      coherence: new Map(
        Array.from(execution.coherence, ([address, stores]) => [address, stores.map(moved)]),
      ),
    },
    run: {
      ...run,
      paths,
      reservations: new Map(Array.from(run.reservations, ([store, load]) => [moved(store), moved(load)])),
    },
  };
}
