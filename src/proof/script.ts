import type { Event, Execution } from "../execution/execution.js";
import type { Rule } from "../machines/i2e/rule.js";
import type { Processor } from "../machines/i2e/state.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import { FAILS } from "../machines/common/may-fail.js";
import type { ThreadPoint } from "../machines/common/thread-graph.js";
import type { Value } from "../program/value.js";
import { Mismatch, tagsOf } from "./construction.js";

/** How a processor must execute one instruction. */
export interface Cue {
  readonly rule: Rule;
  readonly choice: number;
  readonly address?: Value;
  /** The tag of the store that the instruction makes, if any. */
  readonly tag?: number;
}

/** An execution in the machine's terms: each thread's cues, and each address's tags in coherence order. */
export function scriptsOf(
  system: I2eSystem,
  execution: Execution,
): { scripts: Cue[][]; coherence: number[][] } {
  const tagOf = tagsOf(execution.events, system.program.threads.length);
  return {
    scripts: system.initialState().processors.map((p) => scriptOf(system, execution, p, tagOf)),
    coherence: Array.from(execution.coherence.values(), (stores) => stores.map(tagOf)),
  };
}

/** Runs one thread alone, on the values that its reads find in the execution. */
function scriptOf(
  system: I2eSystem,
  { events, failures, readsFrom, coherence }: Execution,
  p: Processor,
  tagOf: (store: number | null) => number,
): Cue[] {
  const { rules } = system.definition;
  const mismatch = (): Mismatch =>
    new Mismatch(`the events of P${system.program.threads[p.index]!.number} are not those of its code`);
  const accesses = [...events.keys()].filter(
    (id) => events[id]!.thread === p.index && events[id]!.address !== undefined,
  );
  const fails = [...(failures[p.index] ?? [])];
  const take = (s: ThreadPoint, holds: (event: Event) => boolean): number => {
    const id = accesses.shift();
    if (id === undefined || events[id]!.address !== s.cell?.address || !holds(events[id]!)) throw mismatch();
    return id;
  };

  const script: Cue[] = [];
  const perform = (s: ThreadPoint, rule: Rule, choice: number = 0, tag?: number): ThreadPoint => {
    script.push({ rule, choice, tag });
    return s.after(choice);
  };
  const read = (s: ThreadPoint): ThreadPoint => {
    const { address, initial } = s.cell!;
    const id = take(s, () => true);
    const source = readsFrom.get(id);
    if (source === undefined) throw mismatch();
    const value = source === null ? initial.word.value : events[source]!.written;
    if (value === undefined || value !== events[id]!.read) throw mismatch();
    const { next, written } = s.afterReading(system.cells.word(value));
    if (!written) {
      if (events[id]!.written !== undefined) throw mismatch();
      script.push({ rule: rules.ld, choice: tagOf(source), address });
      return next;
    }
    // A cat model may split an atomic into a load and a store.
    const store = events[id]!.kind === "Rmw" ? id : take(s, ({ kind }) => kind === "St");
    if (events[store]!.written !== written.value) throw mismatch();
    const order = coherence.get(address) ?? [];
    if ((order[order.indexOf(store) - 1] ?? null) !== source) {
      throw new Mismatch(`event ${id} is atomic, but does not read from the store that it replaces`);
    }
    script.push({ rule: rules.rmw, choice: 0, tag: tagOf(store) });
    return next;
  };

  for (let { s } = p; s.kind !== "done" && s.kind !== "cut";) {
    const { kind, written } = s;
    if (kind === "stuck") throw mismatch();
    else if (kind === "local") s = perform(s, rules.nm);
    else if (kind === "mayFail") s = perform(s, rules.nm, fails.shift() ? FAILS : 0);
    else if (kind === "Commit") s = perform(s, rules.com);
    else if (kind === "Reconcile") s = perform(s, rules.rec);
    else if (kind === "load" || kind === "rmw") s = read(s);
    else {
      const id = take(s, (event) => event.kind === "St" && event.written === written?.value);
      s = perform(s, kind === "store" ? rules.st : rules.stCond, 0, tagOf(id));
    }
  }
  if (accesses.length > 0) throw mismatch();
  return script;
}
