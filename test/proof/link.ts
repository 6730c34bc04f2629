// Real machines and real executions as structures, so that the proof's formulas can be evaluated on them.
import { expect } from "vitest";
import { storeTag } from "../../src/machines/common/cells.js";
import { readMemory } from "../../src/machines/i2e/state.js";
import { Evaluator, tuplesOf } from "../../src/proof/logic/evaluate.js";
import { State } from "../../src/proof/logic/state.js";
import { Step } from "../../src/proof/logic/step.js";
import { apply, quantified, sortOfVariable } from "../../src/proof/logic/syntax.js";

/** Events are `{ kind, thread, address, read, written, reserves }`, in program order. An initial store has thread -1. */
export function meaningsOfEvents(events) {
  const po = (x, y) => x < y && events[x].thread >= 0 && events[x].thread === events[y].thread;
  return {
    kind: (x) => events[x].kind,
    processor: (x) => Math.max(0, events[x].thread),
    address: (x) => events[x].address,
    read: (x) => events[x].read,
    written: (x) => events[x].written,
    initial: (x) => events[x].thread < 0,
    po,
    reserves: (x) => events[x].reserves === true,
    pairs: (x, y) =>
      events[y].kind === "StCond" && x === events.findLastIndex(({ reserves }, id) => reserves && po(id, y)),
  };
}

/** Gives the names of the facts of this kind that are false of a structure. */
export function judgeOf(theory, kind) {
  const state = State.arbitrary(theory);
  const facts = theory.facts(kind).map(({ name, parameters, formula }) => ({
    name,
    formula: state.read(quantified("forall", parameters, formula)),
  }));
  return (structure) => {
    const evaluator = new Evaluator(state.signature, structure);
    return facts.filter(({ formula }) => !evaluator.value(formula)).map(({ name }) => name);
  };
}

const keyOf = ({ cell, tag }) => `${cell.address}#${tag}`;
const eventOfStore = (store, kind) => ({
  kind,
  thread: store.owner,
  address: store.cell.address,
  written: store.word.value,
  key: keyOf(store),
});
const labelOf = (event) =>
  event ? [event.thread, event.kind, event.address, event.read, event.written].join(" ") : "background";

/** A machine in the middle of a run, with the events that it has executed. */
export class LinkedRun {
  history = [];

  constructor(theory, system) {
    Object.assign(this, { theory, system, state: system.initialState() });
    this.steps = theory.blocks("rule").map((rule) => ({ rule, step: new Step(theory, [rule]) }));
  }

  /** What the machine can do now: each move, its event if it has one, and a text that tells steps apart. */
  machineSteps() {
    const { system, state } = this;
    const { rules } = system.definition;
    return system.moves(state).map((move) => {
      const after = system.copy(state);
      system.fire(after, move);
      const p = state.processors[move.processor];
      const isEvent = ![rules.nm, rules.deqSb, rules.copy].some((rule) => rule?.name === move.rule);
      const source = () =>
        move.rule === rules.ld.name
          ? this.storesOf(p.s.cell).find(({ key }) => key === keyOf({ cell: p.s.cell, tag: move.choice }))
              .written
          : readMemory(state, p.s.cell).word.value;
      const event = isEvent
        ? this.nextEvent(p, p.s.mayLoad || p.s.kind === "rmw" ? source() : undefined)
        : undefined;
      const text = move.rule === rules.nm.name ? undefined : `${labelOf(event)}: ${this.picture(after)}`;
      return { move, after, event, text };
    });
  }

  take({ after, event }) {
    this.state = after;
    if (event) this.history.push(event);
  }

  /** What the formulas allow now, for any arguments, and for any value that a next load could be given. */
  formulaSteps() {
    const texts = this.stepsWith([]);
    for (const p of this.state.processors) {
      if (!p.s.cell && p.s.kind !== "Commit" && p.s.kind !== "Reconcile") continue;
      const reads = p.s.mayLoad || p.s.kind === "rmw";
      const values = reads ? [...this.storesOf(p.s.cell).map(({ written }) => written), 12345n] : [undefined];
      // The fence after the next event must not be able to go first.
      for (const value of new Set(values))
        texts.push(...this.stepsWith([this.nextEvent(p, value), { kind: "Reconcile", thread: p.index }]));
    }
    return texts;
  }

  /** The events so far and `pending`, in the machine's state. */
  structure(pending = []) {
    const { state, system } = this;
    const initial = system.cells.all().map((cell) => eventOfStore(cell.initial, "St"));
    const events = [...initial, ...this.history, ...pending];
    const place = (buffer, p, x) =>
      state.processors[p][buffer].findIndex((store) => keyOf(store) === events[x].key);
    const isOlder = (buffer) => (p, x, y) =>
      place(buffer, p, x) >= 0 && place(buffer, p, x) < place(buffer, p, y);
    const memory = system.cells.all().map((cell) => keyOf(readMemory(state, cell)));
    const reservations = state.processors.map(({ reservation }) => reservation && keyOf(reservation.source));
    const meanings = {
      ...meaningsOfEvents(events),
      executed: (x) => x < events.length - pending.length,
      m: (x) => memory.includes(events[x].key),
      sb: (p, x) => place("sb", p, x) >= 0,
      ib: (p, x) => place("ib", p, x) >= 0,
      olderInSb: isOlder("sb"),
      olderInIb: isOlder("ib"),
      reserved: (p, x) => events[x].key !== undefined && reservations[p] === events[x].key,
    };
    return { events, sizes: { Event: events.length, Processor: state.processors.length }, meanings };
  }

  /** Addresses turn up as the run goes on, so those that nothing has written are left out. */
  picture({ processors, m } = this.state) {
    const memory = m.filter(Boolean).map(keyOf);
    const rows = processors.map(({ sb, ib, reservation }) =>
      [sb, ib, reservation ? [reservation.source] : []].map((stores) => stores.map(keyOf)),
    );
    return JSON.stringify([memory.sort(), rows]);
  }

  /** As `picture`, of the state after a step of the formulas. */
  pictureAfter({ after }, evaluator, { events, sizes }) {
    const at = (name, ...args) =>
      this.theory.symbols.has(name) &&
      evaluator.value(after.read(apply(name, ...args.map((value) => ({ kind: "constant", value })))));
    const members = (...prefix) => [...events.keys()].filter((x) => at(...prefix, x));
    const list = (buffer, order, p) => {
      const stores = members(buffer, p);
      const places = stores.map((y) => members(order, p, y).length);
      // Each place is taken once exactly if the order is a list's.
      return stores.map((_, index) => stores[places.indexOf(stores.length - 1 - index)]);
    };
    const keys = (stores) => stores.map((x) => events[x]?.key);
    const rows = tuplesOf([sizes.Processor]).map(([p]) =>
      [list("sb", "olderInSb", p), list("ib", "olderInIb", p), members("reserved", p)].map(keys),
    );
    const isInitial = (x) => events[x].thread < 0;
    const addresses = (stores) => stores.map((x) => events[x].address).sort();
    expect(addresses(members("m"))).toEqual(addresses([...events.keys()].filter(isInitial)));
    const memory = keys(members("m").filter((x) => !isInitial(x)));
    return { executed: members("executed"), text: JSON.stringify([memory.sort(), rows]) };
  }

  stepsWith(pending) {
    const structure = this.structure(pending);
    const { events, sizes } = structure;
    const first = events.length - pending.length;
    return this.steps.flatMap(({ rule, step }) => {
      const variables = rule.parameters.filter(sortOfVariable);
      const tuples = tuplesOf(variables.map((name) => sizes[sortOfVariable(name)]));
      // Those that name no pending event have been tried without one.
      return tuples.flatMap((args) => {
        if (pending.length > 0 && !args.some((arg) => arg >= first)) return [];
        const meanings = { ...structure.meanings };
        variables.forEach((name, index) => (meanings[`the.${name}`] = () => args[index]));
        if (rule.parameters.includes("within"))
          meanings["the.within"] = coherenceAfterCopy(structure, ...args);
        const evaluator = new Evaluator(step.before.signature, { sizes, meanings });
        if (!step.requirements.every(({ condition }) => evaluator.value(condition))) return [];
        const { executed, text } = this.pictureAfter(step, evaluator, structure);
        const now = executed.slice(first).map((x) => labelOf(events[x]));
        return `${executed[first - 1] === first - 1 ? now.join() || labelOf() : "undone"}: ${text}`;
      });
    });
  }

  storesOf(cell) {
    const stores = this.history.filter(({ key, address }) => key && address === cell.address);
    return [eventOfStore(cell.initial, "St"), ...stores];
  }

  /** The processor's next event, if it is given `value` to read. */
  nextEvent({ index: thread, s, storesExecuted }, value) {
    if (!s.cell) return { kind: s.kind, thread };
    const word = value === undefined ? undefined : this.system.cells.word(value);
    const access = { thread, address: s.cell.address, read: value };
    if (word && s.loads(word)) return { ...access, kind: "Ld", reserves: s.reserves };
    const tag = storeTag(thread, storesExecuted, this.state.processors.length);
    const store = { cell: s.cell, word: word ? s.afterReading(word).written : s.written, tag, owner: thread };
    return {
      ...eventOfStore(store, { store: "St", rmw: "Rmw", storeConditional: "StCond" }[s.kind]),
      ...access,
    };
  }
}

/** The least transitive relation that holds the buffers' orders. If any strict order does, this one does. */
function coherenceAfterCopy({ events, sizes, meanings }, q, copied) {
  const isEdge = (x, y) =>
    events[x].address === events[y].address &&
    ((y === copied && meanings.sb(q, x)) ||
      tuplesOf([sizes.Processor]).some(([p]) => meanings.olderInSb(p, x, y)));
  const after = [];
  return (x, y) => {
    if (!after[x]) {
      const reached = (after[x] = new Set([...events.keys()].filter((next) => isEdge(x, next))));
      for (const from of reached) for (const next of events.keys()) if (isEdge(from, next)) reached.add(next);
    }
    return after[x].has(y);
  };
}
