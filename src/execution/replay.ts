import type { FinalValues } from "../program/condition.js";
import type { Fence } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { finalValuesOf, type Ending } from "../program/ending.js";
import { initialThreadState, nextStep, type ThreadState } from "../program/step.js";
import type { Value } from "../program/value.js";
import type { Event, EventKind, Execution } from "./execution.js";

/** An execution that the program cannot perform, or that breaks an axiom. */
export class InvalidExecution extends Error {
  override readonly name = "InvalidExecution";
}

/** What re-running the threads of an execution shows. */
export interface Replay extends Ending {
  readonly final: FinalValues;
  /** Some thread stopped before its end, so `final` is not a final state. */
  readonly cut: boolean;
  /** For each thread, every instruction that it executed, and the one at which it stopped. */
  readonly paths: readonly (readonly number[])[];
  /** The load-reserved of each store-conditional, and the first half of each atomic that is two events. */
  readonly reservations: ReadonlyMap<number, number>;
}

export interface Replayed {
  readonly execution: Execution;
  readonly run: Replay;
}

export function fenceKind(fence: Fence): "Commit" | "Reconcile" | "Fence" {
  return fence === "Commit" || fence === "Reconcile" ? fence : "Fence";
}

/** Runs each thread on the values that its loads read, and checks that this gives exactly these events. */
export function replay(program: Program, execution: Execution, unroll: number): Replay {
  checkCommunication(program, execution);
  const { events } = execution;
  const reservations = new Map<number, number>();
  const paths: number[][] = [];
  let cut = false;
  let id = 0;

  const ends = program.threads.map((code, thread): ThreadState => {
    const path: number[] = (paths[thread] = []);
    let state = initialThreadState(code);
    let choices = 0;
    let reservation = -1;
    const expect = (kind: EventKind, address?: Value, written?: Value): void => {
      const event = events[id];
      const same = event?.thread === thread && event.instruction === state.pc && event.kind === kind;
      if (!same || event.address !== address || event.written !== written) {
        throw new InvalidExecution(`event ${id} is not the ${kind} that P${code.number} performs next`);
      }
      id++;
    };

    for (;;) {
      const step = nextStep(code, state, unroll);
      if (step.kind !== "done") path.push(state.pc);
      const read = events[id]?.read ?? 0n;
      switch (step.kind) {
        case "stuck":
          throw new InvalidExecution(`a store-conditional of P${code.number} succeeds without a reservation`);
        case "cut":
          cut = true;
          return state;
        case "done":
          return state;
        case "local":
          state = step.next;
          break;
        case "mayFail":
          state = execution.failures[thread]?.[choices++] ? step.failed : step.next;
          break;
        case "fence":
          expect(fenceKind(step.fence));
          state = step.next;
          break;
        case "load":
          if (step.reserves) reservation = id;
          expect("Ld", step.address);
          state = step.resume(read);
          break;
        case "storeConditional":
        case "store": {
          const store = code.code[state.pc]!;
          if (store.kind !== "store") reservations.set(id, reservation);
          else if (store.completes) reservations.set(id, id - 1);
          expect("St", step.address, step.written);
          state = step.next;
          break;
        }
        case "rmw": {
          const { written, next } = step.resume(read);
          expect(written === undefined ? "Ld" : "Rmw", step.address, written);
          state = next;
          break;
        }
      }
    }
  });
  if (id !== events.length) throw new InvalidExecution(`no thread performs event ${id}`);

  const valueAt = (address: Value): Value =>
    valueWritten(program, events, execution.coherence.get(address)?.at(-1) ?? null, address);
  return { final: finalValuesOf({ ends, valueAt }), cut, ends, valueAt, paths, reservations };
}

function valueWritten(
  program: Program,
  events: readonly Event[],
  store: number | null,
  address: Value,
): Value {
  if (store === null) return program.memory.get(address) ?? 0n;
  const event = events[store];
  if (event?.written === undefined || event.address !== address) {
    throw new InvalidExecution(`event ${store} is not a store to the address in question`);
  }
  return event.written;
}

/** Each load reads its source's value, and the coherence order lists each store once. */
function checkCommunication(program: Program, { events, readsFrom, coherence }: Execution): void {
  let stores = 0;
  events.forEach(({ kind, address, read, written }, id) => {
    if (kind === "Ld" || kind === "Rmw") {
      const source = readsFrom.get(id);
      if (source === undefined || source === id || read !== valueWritten(program, events, source, address!)) {
        throw new InvalidExecution(`event ${id} does not read the value of its source`);
      }
    }
    if (written === undefined) return;
    stores++;
    if (!coherence.get(address!)?.includes(id))
      throw new InvalidExecution(`the coherence order lacks event ${id}`);
  });
  for (const order of coherence.values()) stores -= order.length;
  if (stores !== 0) throw new InvalidExecution("the coherence order lists more than the stores");
}
