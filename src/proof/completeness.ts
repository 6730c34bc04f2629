// The appendix's completeness construction: the algorithm that drives the WMM machine along a memory order.
import type { Event, Execution } from "../execution/execution.js";
import type { Rule } from "../machines/i2e/rule.js";
import { readMemory, withTag, youngestFor, type Processor } from "../machines/i2e/state.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import { FAILS } from "../machines/common/may-fail.js";
import { formatValue, type Value } from "../program/value.js";
import { Driver, Mismatch, tagsOf, type Construction } from "./construction.js";

/** `system` is `WMM.plain(program, unroll)`, and the execution needs its `memoryOrder`. */
export function runOfExecution(system: I2eSystem, execution: Execution): Construction {
  const simulation = new Simulation(system, execution);
  return simulation.construct(() => simulation.drive());
}

class Simulation extends Driver {
  /** The loads that have left the queue `Q` before their processor reached them. */
  private readonly z = new Set<number>();
  /** For each processor, the event that its next access or fence is mapped to. */
  private readonly mapped: number[];
  private readonly failuresUsed: number[];
  private readonly tagOf: (store: number | null) => number;

  constructor(
    system: I2eSystem,
    private readonly given: Execution,
  ) {
    super(system);
    const { threads } = system.program;
    this.mapped = threads.map((_, index) => given.events.findIndex(({ thread }) => thread === index));
    this.failuresUsed = threads.map(() => 0);
    this.tagOf = tagsOf(given.events, threads.length);
  }

  drive(): void {
    const q = this.given.memoryOrder;
    if (!q) throw new Mismatch("the execution has no memory order");
    for (const p of this.state.processors) this.runAhead(p);
    for (const id of q) {
      const p = this.state.processors[this.given.events[id]!.thread]!;
      this.pop(id, p);
      // No step changes another processor's next instruction.
      this.runAhead(p);
    }
    const left = this.given.events.findIndex(({ thread }, id) => id >= this.mapped[thread]!);
    if (left >= 0) throw new Mismatch(`the machine never executes ${this.eventName(left)}`);
  }

  /** Actions 1 to 3, for as long as one applies. */
  private runAhead(p: Processor): void {
    const { rules } = this.system.definition;
    for (;;) {
      if (p.s.kind === "local") this.tryRule(rules.nm, p.index);
      else if (p.s.kind === "mayFail") this.tryRule(rules.nm, p.index, this.nextFailure(p) ? FAILS : 0);
      else if (p.s.kind === "store") this.execute(rules.st, p, "St");
      else if (this.nextEvent(p) && this.z.delete(this.mapped[p.index]!)) this.execute(rules.ld, p, "Ld");
      else return;
    }
  }

  /** Action 4. An atomic is ordered as a store too, so like a fence it is next when it leaves `Q`. */
  private pop(id: number, p: Processor): void {
    const { rules } = this.system.definition;
    const { kind } = this.given.events[id]!;
    const next = this.mapped[p.index]!;
    if (kind === "St" && id < next) {
      if (this.tryRule(rules.deqSb, p.index, this.tagOf(id))) return;
      const why = withTag(p.sb, this.tagOf(id)) ? "behind an older store to its address" : "not in sb";
      throw new Mismatch(`${this.eventName(id)} is next in memory order, but is ${why}`);
    }
    if (kind === "Ld" && id > next) return void this.z.add(id);
    if (id !== next) {
      throw new Mismatch(
        `${this.eventName(id)} is next in memory order, but is not its processor's next instruction`,
      );
    }
    const rule = { Ld: rules.ld, St: rules.stCond, Rmw: rules.rmw, Commit: rules.com, Reconcile: rules.rec };
    if (kind === "Fence") throw new Mismatch(`the machine has no rule for ${this.eventName(id)}`);
    this.execute(rule[kind], p, kind);
  }

  /** Executes the processor's next instruction, which must do just what its event says. */
  private execute(rule: Rule, p: Processor, kind: Event["kind"]): void {
    const id = this.mapped[p.index]!;
    const event = this.nextEvent(p);
    if (!event) throw new Mismatch(`${this.threadName(p.index)} has a store that the execution lacks`);
    if (event.kind !== kind || event.instruction !== p.s.pc) {
      throw new Mismatch(`${this.eventName(id)} is not the instruction that the machine has reached`);
    }
    this.expect(id, "address", event.address, p.s.cell?.address);
    if (kind === "St") this.expect(id, "value written", event.written, p.s.written?.value);
    const tag = kind === "Ld" || kind === "Rmw" ? this.checkRead(id, event, p) : 0;
    if (!this.tryRule(rule, p.index, kind === "Ld" ? tag : 0)) {
      throw new Mismatch(`the predicate of ${rule.name} is false for ${this.eventName(id)}`);
    }
    this.mapped[p.index]!++;
  }

  /** Returns the tag of the event's source, having checked that the processor can see it. */
  private checkRead(id: number, event: Event, p: Processor): number {
    const source = this.given.readsFrom.get(id);
    if (source === undefined || !p.s.cell) throw new Mismatch(`${this.eventName(id)} has no source`);
    const a = p.s.cell;
    const tag = this.tagOf(source);
    const current = youngestFor(p.sb, a) ?? readMemory(this.state, a);
    const stale = event.kind === "Ld" ? p.ib : [];
    const store = current.tag === tag ? current : stale.find((old) => old.cell === a && old.tag === tag);
    if (!store) {
      const wanted = source === null ? "the initial value" : this.eventName(source);
      throw new Mismatch(`${this.eventName(id)} reads from ${wanted}, which its processor cannot see now`);
    }
    this.expect(id, "value read", event.read, store.word.value);
    if (event.kind === "Rmw")
      this.expect(id, "value written", event.written, p.s.afterReading(store.word).written?.value);
    return tag;
  }

  private expect(id: number, what: string, given: Value | undefined, found: Value | undefined): void {
    if (given === found) return;
    const show = (value?: Value): string =>
      value === undefined ? "none" : formatValue(value, this.system.program.locations);
    throw new Mismatch(
      `the ${what} of ${this.eventName(id)} is ${show(given)}, but ${show(found)} on the machine`,
    );
  }

  private nextEvent({ index }: Processor): Event | undefined {
    const event = this.given.events[this.mapped[index]!];
    return event?.thread === index ? event : undefined;
  }

  private nextFailure({ index }: Processor): boolean {
    const fails = this.given.failures[index]?.[this.failuresUsed[index]!++];
    if (fails !== undefined) return fails;
    throw new Mismatch(`${this.threadName(index)} has a store-conditional that the execution lacks`);
  }

  private eventName(id: number): string {
    const { thread, instruction, kind } = this.given.events[id]!;
    const text = this.system.program.threads[thread]!.code[instruction]?.origin.text;
    return `event ${id} (${kind} of ${this.threadName(thread)}, "${text}")`;
  }
}
