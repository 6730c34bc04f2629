import type { BaseNode } from "../../../models/cat/cat-model.js";
import {
  DEPENDENCY_RELATIONS,
  holdsInitialStores,
  isBranchEvent,
  isDependency,
  setsOf,
  type BaseRelation,
  type DependencyRelation,
} from "../../../models/cat/predefined.js";
import { finalCells } from "../../../program/program.js";
import { FALSE, not, TRUE, type Literal } from "../../circuit/circuit.js";
import type { Encoding } from "../../program/encoding.js";
import { isUnsequenced, precedes, type PossibleEvent, type PossibleJump } from "../../program/events.js";
import { sourcesBy, type EventSet } from "../../program/paths.js";
import { hasValue } from "../../program/symbolic-value.js";

/** For each event, its possible successors. A literal implies that both events exist. A set is a diagonal. */
export type Matrix = readonly ReadonlyMap<number, Literal>[];

export type Put = (from: number, to: number, literal: Literal) => void;

/** The relations that can be told for one pair without listing all the others. */
export const POINTWISE: readonly string[] = ["loc", "int", "ext"];

/** The predefined sets and relations over the possible events, then the initial stores, then the branches. */
export class BaseMatrices {
  readonly size: number;
  /** Whether each event is part of the execution. */
  readonly exists: Literal[];
  /** For each event, the access that has its address: itself, or for an initial store the first to use it. */
  private readonly accesses: PossibleEvent[];
  private readonly events: readonly PossibleEvent[];
  readonly branches: readonly (PossibleJump & { readonly id: number })[];

  constructor(private readonly encoding: Encoding) {
    const { circuit, communication } = encoding;
    const events = (this.events = encoding.unfolding.events);
    this.accesses = [...events];
    this.exists = events.map(({ executed }) => executed);

    // Addresses that are written differently may turn out equal, and then the first has the initial store.
    const accesses = events.filter(({ address }) => address);
    const isConstant = ({ address }: PossibleEvent): boolean => address!.kind === "constant";
    const byTerm = new Map<number, PossibleEvent[]>();
    for (const access of [
      ...accesses.filter(isConstant),
      ...accesses.filter((other) => !isConstant(other)),
    ]) {
      byTerm.set(access.address!.id, [...(byTerm.get(access.address!.id) ?? []), access]);
    }
    for (const alike of byTerm.values()) {
      const taken = this.accesses
        .slice(events.length)
        .map((earlier, index) =>
          circuit.and(this.exists[events.length + index]!, communication.sameAddress(earlier, alike[0]!)),
        );
      this.exists.push(
        circuit.and(circuit.any(alike.map(({ executed }) => executed)), not(circuit.any(taken))),
      );
      this.accesses.push(alike[0]!);
    }
    this.branches = encoding.unfolding.jumps
      .filter(({ instruction }) => isBranchEvent(instruction))
      .map((jump) => ({ ...jump, id: this.exists.push(jump.executed) - 1 }));
    this.size = this.exists.length;
  }

  initialStores(): number[] {
    return Array.from(
      { length: this.accesses.length - this.events.length },
      (_, index) => this.events.length + index,
    );
  }

  build(fill: (put: Put) => void): Matrix {
    const { circuit } = this.encoding;
    const rows = Array.from({ length: this.size }, () => new Map<number, Literal>());
    // One gate for all the ways to a pair takes far fewer variables than a chain of gates.
    const several = new Map<number, Literal[]>();
    fill((from, to, literal) => {
      const row = rows[from]!;
      const first = row.get(to);
      if (literal === FALSE || first === TRUE || first === literal) return;
      if (first === undefined) return void row.set(to, literal);
      const ways = several.get(from * this.size + to);
      if (ways) ways.push(literal);
      else several.set(from * this.size + to, [first, literal]);
    });
    for (const [pair, ways] of several)
      rows[Math.floor(pair / this.size)]!.set(pair % this.size, circuit.any([...new Set(ways)]));
    return rows;
  }

  both(first: number, second: number): Literal {
    return this.encoding.circuit.and(this.exists[first]!, this.exists[second]!);
  }

  set(node: BaseNode): Matrix {
    const { name } = node;
    if (name === "FW") return this.finalStores();
    const { circuit } = this.encoding;
    return this.build((put) => {
      for (const { id, instruction, executed, writes } of this.events) {
        const [ifWriting, otherwise] = [true, false].map((writing) =>
          setsOf(instruction, writing).includes(name),
        );
        if (ifWriting || otherwise)
          put(id, id, ifWriting ? (otherwise ? executed : writes) : circuit.and(executed, not(writes)));
      }
      if (holdsInitialStores(node)) for (const id of this.initialStores()) put(id, id, this.exists[id]!);
      for (const { id, executed, instruction } of this.branches)
        if (setsOf(instruction, false).includes(name)) put(id, id, executed);
    });
  }

  private finalStores(): Matrix {
    const { circuit, communication, program, values } = this.encoding;
    return this.build((put) => {
      for (const address of finalCells(program)) {
        const { last, unwritten } = communication.lastWritersOf(address);
        for (const [isLast, { id }] of last) put(id, id, isLast);
        for (const id of this.initialStores()) {
          const isThere = hasValue(circuit, values.of(this.accesses[id]!.address!), address);
          put(id, id, circuit.all([this.exists[id]!, isThere, unwritten]));
        }
      }
    });
  }

  private threadOf(id: number): number | undefined {
    return (this.events[id] ?? this.branches[id - this.accesses.length])?.thread;
  }

  /** For the `POINTWISE` relations. */
  pair(name: string, from: number, to: number): Literal {
    const { circuit, communication } = this.encoding;
    if (name === "loc") {
      const [first, second] = [this.accesses[from], this.accesses[to]];
      const same = first && second ? communication.sameAddress(first, second) : FALSE;
      return same === FALSE ? FALSE : circuit.and(same, this.both(from, to));
    }
    const [first, second] = [this.threadOf(from), this.threadOf(to)];
    return (name === "int" ? first === second && first !== undefined : first !== second)
      ? this.both(from, to)
      : FALSE;
  }

  relation(name: BaseRelation): Matrix {
    if (isDependency(name)) return this.dependency(name);
    const { circuit, communication } = this.encoding;
    const { events } = this;
    return this.build((put) => {
      const fromInitial = (to: number, literal: Literal): void => {
        for (const initial of this.initialStores())
          put(initial, to, circuit.and(literal, this.pair("loc", initial, to)));
      };
      for (const event of events) {
        const { id, executed, writes } = event;
        if (name === "po") {
          for (let earlier = id - 1; events[earlier]?.thread === event.thread; earlier--)
            if (precedes(events[earlier]!, event)) put(earlier, id, this.both(earlier, id));
        } else if (name === "rmw") this.fromEach(put, event.reservation, id, executed);
        else if (name === "co" && event.written) fromInitial(id, writes);
        else if (name === "fr" && event.read)
          communication.fromReads(event).forEach((literal, later) => put(id, later, literal));
        else if (name === "rf" && event.read) {
          for (const { store, literal } of communication.sources[id]!) {
            if (store) put(store.id, id, literal);
            else fromInitial(id, literal);
          }
        }
      }
      if (name === "co")
        for (const { from, to, literal } of communication.coherenceEdges()) put(from, to, literal);
      if (name === "po") this.orderBranches(put);
    });
  }

  private dependency(name: DependencyRelation): Matrix {
    const { to, way } = DEPENDENCY_RELATIONS[name];
    return this.build((put) => {
      for (const event of this.events) {
        const sources = to === "control" ? this.controlling(event) : event.dependencies[to];
        this.fromEach(put, sourcesBy(way, sources), event.id, to === "data" ? event.writes : event.executed);
      }
      if (to !== "control") return;
      for (const { id, control, executed } of this.branches)
        this.fromEach(put, sourcesBy(way, control), id, executed);
    });
  }

  private fromEach(put: Put, sources: EventSet, to: number, when: Literal): void {
    const { circuit } = this.encoding;
    sources.forEach((literal, source) =>
      put(source, to, circuit.and(literal, circuit.and(when, this.exists[source]!))),
    );
  }

  /** A branch inside one operand has no hold on another. */
  private controlling(event: PossibleEvent): ReadonlyMap<number, Literal> {
    const { control } = event.dependencies;
    if (!event.instruction.sequencing) return control;
    return new Map([...control].filter(([source]) => !isUnsequenced(this.events[source]!, event)));
  }

  private orderBranches(put: Put): void {
    for (const { id, thread, position } of this.branches) {
      for (let other = 0; other < id; other++) {
        if (this.threadOf(other) !== thread) continue;
        const isLater = other >= position && other < this.events.length;
        put(isLater ? id : other, isLater ? other : id, this.both(id, other));
      }
    }
  }
}
