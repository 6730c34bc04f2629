import { INITIAL_STORE_SETS, setsOf, type BaseRelation } from "../../models/cat/predefined.js";
import { FALSE, not, type Literal } from "../circuit.js";
import type { Encoding } from "../encoding.js";
import type { PossibleEvent } from "../unfold.js";

/** For each event, its possible successors. A literal implies that both events exist. A set is a diagonal. */
export type Matrix = readonly ReadonlyMap<number, Literal>[];

/** The relations that can be told for one pair without listing all the others. */
export const POINTWISE: readonly string[] = ["loc", "int", "ext"];

/** The predefined sets and relations over the possible events, followed by the initial stores. */
export class BaseMatrices {
  readonly size: number;
  /** Whether each event is part of the execution. */
  readonly exists: Literal[];
  /** For each event, the access that has its address: itself, or for an initial store the first to use it. */
  private readonly accesses: PossibleEvent[];
  private readonly events: readonly PossibleEvent[];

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
    this.size = this.exists.length;
  }

  initialStores(): number[] {
    return Array.from({ length: this.size - this.events.length }, (_, index) => this.events.length + index);
  }

  build(fill: (put: (from: number, to: number, literal: Literal) => void) => void): Matrix {
    const { circuit } = this.encoding;
    const rows = Array.from({ length: this.size }, () => new Map<number, Literal>());
    fill((from, to, literal) => {
      if (literal === FALSE) return;
      const row = rows[from]!;
      row.set(to, circuit.or(row.get(to) ?? FALSE, literal));
    });
    return rows;
  }

  both(first: number, second: number): Literal {
    return this.encoding.circuit.and(this.exists[first]!, this.exists[second]!);
  }

  set(name: string): Matrix {
    const { circuit } = this.encoding;
    return this.build((put) => {
      for (const { id, instruction, executed, writes } of this.events) {
        const [ifWriting, otherwise] = [true, false].map((writing) =>
          setsOf(instruction, writing).includes(name),
        );
        if (ifWriting || otherwise)
          put(id, id, ifWriting ? (otherwise ? executed : writes) : circuit.and(executed, not(writes)));
      }
      if (INITIAL_STORE_SETS.includes(name))
        for (const id of this.initialStores()) put(id, id, this.exists[id]!);
    });
  }

  /** For the `POINTWISE` relations. */
  pair(name: string, from: number, to: number): Literal {
    const { circuit, communication } = this.encoding;
    if (name === "loc") {
      const same = communication.sameAddress(this.accesses[from]!, this.accesses[to]!);
      return same === FALSE ? FALSE : circuit.and(same, this.both(from, to));
    }
    const [first, second] = [this.events[from]?.thread, this.events[to]?.thread];
    return (name === "int" ? first === second && first !== undefined : first !== second)
      ? this.both(from, to)
      : FALSE;
  }

  relation(name: BaseRelation): Matrix {
    const { circuit, communication } = this.encoding;
    const { events } = this;
    return this.build((put) => {
      const fromInitial = (to: number, literal: Literal): void => {
        for (const initial of this.initialStores())
          put(initial, to, circuit.and(literal, this.pair("loc", initial, to)));
      };
      for (const event of events) {
        const { id, executed, writes, dependencies } = event;
        const fromEach = (sources: ReadonlyMap<number, Literal>, when: Literal): void =>
          sources.forEach((literal, source) =>
            put(source, id, circuit.and(literal, circuit.and(when, this.exists[source]!))),
          );
        if (name === "po")
          for (let earlier = id - 1; events[earlier]?.thread === event.thread; earlier--)
            put(earlier, id, this.both(earlier, id));
        else if (name === "addr") fromEach(dependencies.address, executed);
        else if (name === "data") fromEach(dependencies.data, writes);
        else if (name === "ctrl") fromEach(dependencies.control, executed);
        else if (name === "rmw") fromEach(event.reservation, executed);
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
    });
  }
}
