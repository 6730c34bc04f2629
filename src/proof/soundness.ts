// The appendix's soundness construction: ghost state that turns a run of the WMM machine into ⟨po, mo, rf⟩.
import type { Event, Execution } from "../execution/execution.js";
import type { Store } from "../machines/i2e/cells.js";
import { readMemory, withTag, youngestFor, type State } from "../machines/i2e/state.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import { FAILS } from "../machines/i2e/thread-graph.js";
import type { Move, Run } from "../machines/machine.js";
import { replayMove } from "../machines/trace.js";
import type { Value } from "../program/value.js";

/**
 * The execution of a complete run, or of a `Trace`. `system` is `WMM.plain(program, unroll)`, or that of a
 * broken WMM machine, whose executions may then violate the axioms.
 */
export function executionOfRun(system: I2eSystem, run: Run): Execution {
  const ghost = new Ghost(system);
  for (const move of run.steps) ghost.perform(move);
  return ghost.execution();
}

/** The machine's own tags serve as the `source` fields of memory and `ib`. */
class Ghost {
  private readonly state: State;
  private readonly po: Event[][];
  private readonly failures: boolean[][];
  private readonly mo: Event[] = [];
  private readonly rf = new Map<Event, Store>();
  private readonly eventOf = new Map<Store, Event>();
  /** The `overwrite` field, which is the same in every `ib` that holds the stale value. */
  private readonly overwrite = new Map<Store, Event>();

  constructor(private readonly system: I2eSystem) {
    this.state = system.initialState();
    this.po = this.state.processors.map(() => []);
    this.failures = this.state.processors.map(() => []);
  }

  perform(move: Move): void {
    const { state, system } = this;
    const { rules } = system.definition;
    const p = state.processors[move.processor]!;
    const { s, sb, ib } = p;
    const dequeued = move.rule === rules.deqSb?.name ? withTag(sb, move.choice) : undefined;
    const a = dequeued?.cell ?? s.cell;
    const inMemory = a && readMemory(state, a);
    replayMove(system, state, move);

    const append = (kind: Event["kind"], values?: Pick<Event, "address" | "read" | "written">): Event => {
      const event = { thread: p.index, instruction: s.pc, kind, ...values };
      this.po[p.index]!.push(event);
      return event;
    };
    if (!a || !inMemory) {
      if (s.kind === "Commit" || s.kind === "Reconcile") this.mo.push(append(s.kind));
      else if (s.kind === "mayFail") this.failures[p.index]!.push(move.choice === FAILS);
    } else if (dequeued) {
      this.reachMemory(this.eventOf.get(dequeued)!, inMemory);
    } else if (move.rule === rules.ld.name) {
      const buffered = youngestFor(sb, a);
      const stale = buffered ? undefined : ib.find(({ cell, tag }) => cell === a && tag === move.choice);
      const source = buffered ?? stale ?? inMemory;
      const load = append("Ld", { address: a.address, read: source.word.value });
      this.rf.set(load, source);
      if (stale) this.mo.splice(this.mo.lastIndexOf(this.overwrite.get(stale)!), 0, load);
      else this.mo.push(load);
    } else if (move.rule === rules.st.name) {
      const store = p.sb.at(-1)!;
      this.eventOf.set(store, append("St", { address: a.address, written: store.word.value }));
    } else {
      // An atomic executes and reaches memory in one step.
      const store = readMemory(state, a);
      const values = { address: a.address, written: store.word.value };
      const event =
        s.kind === "rmw" ? append("Rmw", { ...values, read: inMemory.word.value }) : append("St", values);
      if (s.kind === "rmw") this.rf.set(event, inMemory);
      this.eventOf.set(store, event);
      this.reachMemory(event, inMemory);
    }
  }

  private reachMemory(store: Event, replaced: Store): void {
    this.overwrite.set(replaced, store);
    this.mo.push(store);
  }

  execution(): Execution {
    if (!this.system.ending(this.state)) throw new Error("the run stops before the machine has finished");
    const events: Event[] = [];
    const ids = new Map<Event | undefined, number>();
    for (const thread of this.po) for (const event of thread) ids.set(event, events.push(event) - 1);
    const readsFrom = new Map<number, number | null>();
    for (const [load, source] of this.rf)
      readsFrom.set(ids.get(load)!, ids.get(this.eventOf.get(source)) ?? null);
    const memoryOrder = this.mo.map((event) => ids.get(event)!);
    const coherence = new Map<Value, number[]>();
    for (const id of memoryOrder) {
      const { address, written } = events[id]!;
      if (address === undefined || written === undefined) continue;
      if (!coherence.get(address)?.push(id)) coherence.set(address, [id]);
    }
    return { events, failures: this.failures, readsFrom, coherence, memoryOrder };
  }
}
