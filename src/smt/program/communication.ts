import type { Value } from "../../program/value.js";
import { FALSE, not, TRUE, type Circuit, type Edge, type Literal } from "../circuit/circuit.js";
import type { Readable } from "./domains.js";
import { precedes, type PossibleEvent } from "./events.js";
import { certain, equal, hasValue, merge, requireEqualWhen, type SymbolicValue } from "./symbolic-value.js";
import type { Term } from "./terms.js";
import type { Unfolding } from "./unfold.js";

/** A store that a load may read. `null` is the initial value. */
export interface Source {
  readonly store: PossibleEvent | null;
  readonly literal: Literal;
}

/** One literal for each store that each load may read, of which an executed load has exactly one. */
export function chooseSources(
  circuit: Circuit,
  { events }: Unfolding,
  unsourced: ReadonlySet<PossibleEvent>,
  readable: readonly Readable[],
): Source[][] {
  circuit.comment(() => "Reads-from: a load that is executed has one source.");
  return readable.map(({ sources }, id) => {
    if (unsourced.has(events[id]!)) return [];
    const { executed } = events[id]!;
    const variable = (store: PossibleEvent | null): Literal =>
      circuit.variable(`rf_${store ? `e${store.id}` : "init"}_e${id}`);
    if (sources.length === 1) return [{ store: sources[0]!, literal: executed }];
    if (sources.length === 2 && executed === TRUE) {
      const second = variable(sources[1]!);
      return sources.map((store, index) => ({ store, literal: index === 0 ? not(second) : second }));
    }
    const literals = sources.map(variable);
    circuit.require([not(executed), ...literals]);
    circuit.requireAtMostOne(literals);
    for (const literal of literals) circuit.require([not(literal), executed]);
    return sources.map((store, index) => ({ store, literal: literals[index]! }));
  });
}

/** Reads-from, coherence and from-reads, which every model is stated in. */
export class Communication {
  readonly loads: readonly PossibleEvent[];
  readonly stores: readonly PossibleEvent[];
  /** For each store, the stores that may overwrite it. */
  private readonly overwriters: Map<number, Literal>[] = [];
  private readonly staleness: Map<number, Literal>[] = [];
  private readonly sameAddresses = new Map<number, Literal>();

  constructor(
    private readonly circuit: Circuit,
    private readonly unfolding: Unfolding,
    readonly sources: readonly (readonly Source[])[],
    private readonly valueOf: (term: Term) => SymbolicValue,
    storesInOrder: boolean,
  ) {
    this.loads = unfolding.events.filter((event) => event.read);
    this.stores = unfolding.events.filter((event) => event.written);
    this.matchLoadsWithSources();
    this.matchReservations();
    this.chooseCoherence(storesInOrder);
  }

  sameAddress({ address: first }: PossibleEvent, { address: second }: PossibleEvent): Literal {
    if (!first || !second) return FALSE;
    if (first === second) return TRUE;
    if (first.kind === "constant" && second.kind === "constant") return FALSE;
    const { length } = this.unfolding.expressions.terms.all;
    const key = Math.min(first.id, second.id) * length + Math.max(first.id, second.id);
    let same = this.sameAddresses.get(key);
    if (same === undefined)
      this.sameAddresses.set(key, (same = equal(this.circuit, this.valueOf(first), this.valueOf(second))));
    return same;
  }

  readsFrom(store: number | null, load: number): Literal {
    return this.sources[load]?.find((source) => (source.store?.id ?? null) === store)?.literal ?? FALSE;
  }

  coherence(earlier: number, later: number): Literal {
    return this.overwriters[earlier]?.get(later) ?? FALSE;
  }

  coherenceEdges(): Edge[] {
    return this.stores.flatMap(({ id: from }) =>
      Array.from(this.overwriters[from]!, ([to, literal]) => ({ from, to, literal })),
    );
  }

  /** For each store other than the load itself: whether it overwrites the load's source. */
  fromReads(load: PossibleEvent): ReadonlyMap<number, Literal> {
    return (this.staleness[load.id] ??= this.findFromReads(load));
  }

  fromReadEdges(): Edge[] {
    return this.loads.flatMap((load) =>
      Array.from(this.fromReads(load), ([to, literal]) => ({ from: load.id, to, literal })),
    );
  }

  /** The stores that may write the address, each with the condition under which it does. */
  writersOf(address: Value): [Literal, PossibleEvent][] {
    const { circuit } = this;
    return this.stores
      .map((store): [Literal, PossibleEvent] => [
        circuit.and(store.writes, hasValue(circuit, this.valueOf(store.address!), address)),
        store,
      ])
      .filter(([writes]) => writes !== FALSE);
  }

  /** When each store is the last to the address, and when none is, so that it keeps its initial value. */
  lastWritersOf(address: Value): { last: [Literal, PossibleEvent][]; unwritten: Literal } {
    const { circuit } = this;
    const writers = this.writersOf(address);
    return {
      last: writers.map(([writes, store]) => [circuit.and(writes, not(this.isOverwritten(store))), store]),
      unwritten: not(circuit.any(writers.map(([writes]) => writes))),
    };
  }

  private isOverwritten(store: PossibleEvent): Literal {
    return this.circuit.any([...this.overwriters[store.id]!.values()]);
  }

  private initialValue(address: SymbolicValue): SymbolicValue {
    const { circuit } = this;
    const { memory } = this.unfolding.program;
    const cells =
      address instanceof Map ? [...address.keys()].filter((cell) => memory.has(cell)) : [...memory.keys()];
    const options = cells.map(
      (cell) => [hasValue(circuit, address, cell), certain(memory.get(cell)!)] as const,
    );
    return merge(circuit, [...options, [not(circuit.any(options.map(([here]) => here))), certain(0n)]]);
  }

  private matchLoadsWithSources(): void {
    const { circuit, valueOf } = this;
    circuit.comment(() => "A load and its source have the same address and the same value.");
    for (const load of this.loads) {
      const sources = this.sources[load.id]!;
      const valueIsGiven = readsOnlyConstants(load, sources);
      for (const { store, literal } of sources) {
        if (store) {
          circuit.require([not(literal), store.writes]);
          circuit.require([not(literal), this.sameAddress(load, store)]);
        }
        if (valueIsGiven) continue;
        const written = store ? valueOf(store.written!) : this.initialValue(valueOf(load.address!));
        requireEqualWhen(circuit, literal, written, valueOf(load.read!));
      }
    }
  }

  private matchReservations(): void {
    const { circuit } = this;
    for (const store of this.stores.filter(({ instruction }) => instruction.kind === "storeConditional")) {
      circuit.comment(() => `The store-conditional e${store.id} needs a reservation for its address.`);
      const matches = Array.from(store.reservation, ([load, isLatest]) =>
        circuit.and(isLatest, this.sameAddress(this.unfolding.events[load]!, store)),
      );
      circuit.require([not(store.executed), ...matches]);
    }
  }

  private chooseCoherence(storesInOrder: boolean): void {
    const { circuit, stores, overwriters } = this;
    for (const { id } of stores) overwriters[id] = new Map();
    stores.forEach((first, index) => {
      for (let other = index + 1; other < stores.length; other++) {
        const second = stores[other]!;
        const same = this.sameAddress(first, second);
        if (same === FALSE) continue;
        circuit.grow();
        const both = circuit.and(same, circuit.and(first.writes, second.writes));
        const inOrder =
          storesInOrder && precedes(first, second) ? TRUE : circuit.variable(`co_e${first.id}_e${second.id}`);
        overwriters[first.id]!.set(second.id, circuit.and(both, inOrder));
        if (inOrder !== TRUE) overwriters[second.id]!.set(first.id, circuit.and(both, not(inOrder)));
      }
    });
  }

  private findFromReads(load: PossibleEvent): Map<number, Literal> {
    const { circuit } = this;
    const found = new Map<number, Literal>();
    for (const later of this.stores) {
      const same = later === load ? FALSE : this.sameAddress(load, later);
      if (same === FALSE) continue;
      const ways = this.sources[load.id]!.map(({ store, literal }) =>
        circuit.and(literal, store ? this.coherence(store.id, later.id) : circuit.and(same, later.writes)),
      );
      const literal = circuit.any(ways);
      if (literal !== FALSE) found.set(later.id, literal);
    }
    return found;
  }
}

/** The load's value then follows from its choice of source, and needs no variables of its own. */
export function readsOnlyConstants(load: PossibleEvent, sources: readonly Source[]): boolean {
  return sources.every(({ store }) => (store ? store.written! : load.address!).kind === "constant");
}
