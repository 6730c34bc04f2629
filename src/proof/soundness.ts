// The appendix's soundness construction: ghost state that turns a run of the WMM machine into ⟨po, mo, rf⟩.
import type { Event, Execution } from "../execution/execution.js";
import { INITIAL_TAG, type Store } from "../machines/common/cells.js";
import { readMemory, withTag, youngestFor, type Processor, type I2eState } from "../machines/i2e/state.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import { FAILS } from "../machines/common/may-fail.js";
import type { Move, MachineRun } from "../machines/common/machine.js";
import { replayMove } from "../machines/common/trace.js";
import type { Value } from "../program/value.js";
import { cached } from "../text/cached.js";

/**
 * The execution of a complete run, or of a `Trace`. The proof is about WMM, but the same ghost state serves
 * every I²E machine. WMM-S has no memory order, and a broken machine's executions may violate the axioms.
 */
export function executionOfRun(system: I2eSystem, run: MachineRun): Execution {
  const ghost = new Ghost(system);
  for (const move of run.steps) ghost.perform(move);
  return ghost.execution();
}

/** An access or a fence that the machine has executed. */
interface Executed {
  readonly event: Event;
  /** The store that it read. */
  readonly source: Store | undefined;
  /** Known once the run is over. */
  id: number;
}

/** The machine's own tags serve as the `source` fields of memory and `ib`. */
class Ghost {
  private readonly state: I2eState;
  private readonly po: Executed[][];
  private readonly mo: Executed[] = [];
  private readonly failures: boolean[][];
  private readonly storesByTag: Executed[] = [];
  /** The `overwrite` field, which is the same in every `ib` that holds the stale value. */
  private readonly overwrite = new Map<Store, Executed>();

  constructor(private readonly system: I2eSystem) {
    this.state = system.initialState();
    this.po = this.state.processors.map(() => []);
    this.failures = this.state.processors.map(() => []);
  }

  perform(move: Move): void {
    const { rules } = this.system.definition;
    const p = this.state.processors[move.processor]!;
    const { kind, pc } = p.s;
    if (move.rule === rules.deqSb?.name) return this.dequeue(p, move);
    if (move.rule === rules.ld.name) return this.load(p, move);
    if (move.rule === rules.copy?.name) return replayMove(this.system, this.state, move);
    if (p.s.cell) return this.store(p, move);
    replayMove(this.system, this.state, move);
    if (kind === "mayFail") this.failures[p.index]!.push(move.choice === FAILS);
    if (kind === "Commit" || kind === "Reconcile") {
      this.mo.push(this.append({ thread: p.index, instruction: pc, kind }));
    }
  }

  private dequeue(p: Processor, move: Move): void {
    const store = withTag(p.sb, move.choice);
    const replaced = store && readMemory(this.state, store.cell);
    replayMove(this.system, this.state, move);
    this.reachMemory(this.storesByTag[move.choice]!, replaced!);
  }

  private load(p: Processor, move: Move): void {
    const { s, sb, ib } = p;
    replayMove(this.system, this.state, move);
    const a = s.cell!;
    const buffered = youngestFor(sb, a);
    const stale = buffered ? undefined : ib.find(({ cell, tag }) => cell === a && tag === move.choice);
    const source = buffered ?? stale ?? readMemory(this.state, a);
    const read = source.word.value;
    const load = this.append(
      { thread: p.index, instruction: s.pc, kind: "Ld", address: a.address, read },
      source,
    );
    if (stale) this.mo.splice(this.mo.lastIndexOf(this.overwrite.get(stale)!), 0, load);
    else this.mo.push(load);
  }

  /** A store that is not buffered, such as an atomic, reaches memory in the step that executes it. */
  private store(p: Processor, move: Move): void {
    const { index: thread } = p;
    const { kind, pc: instruction, cell } = p.s;
    const old = readMemory(this.state, cell!);
    replayMove(this.system, this.state, move);
    const isBuffered = kind === "store" && this.system.definition.rules.deqSb !== undefined;
    const store = isBuffered ? p.sb.at(-1)! : readMemory(this.state, cell!);
    const { address } = store.cell;
    const written = store.word.value;
    const executed =
      kind === "rmw"
        ? this.append({ thread, instruction, kind: "Rmw", address, read: old.word.value, written }, old)
        : this.append({ thread, instruction, kind: "St", address, written });
    this.storesByTag[store.tag] = executed;
    if (!isBuffered) this.reachMemory(executed, old);
  }

  private append(event: Event, source?: Store): Executed {
    const executed = { event, source, id: -1 };
    this.po[event.thread]!.push(executed);
    return executed;
  }

  private reachMemory(store: Executed, replaced: Store): void {
    this.overwrite.set(replaced, store);
    this.mo.push(store);
  }

  execution(): Execution {
    if (!this.system.ending(this.state)) throw new Error("the run stops before the machine has finished");
    const events: Event[] = [];
    for (const thread of this.po)
      for (const executed of thread) executed.id = events.push(executed.event) - 1;
    const readsFrom = new Map<number, number | null>();
    const coherence = new Map<Value, number[]>();
    for (const { event, source, id } of this.mo) {
      if (source) readsFrom.set(id, source.tag === INITIAL_TAG ? null : this.storesByTag[source.tag]!.id);
      if (event.written !== undefined) cached(coherence, event.address!, () => []).push(id);
    }
    const memoryOrder = this.system.definition.rules.copy ? undefined : this.mo.map(({ id }) => id);
    return { events, failures: this.failures, readsFrom, coherence, memoryOrder };
  }
}
