import type { Guarantees } from "../../models/guarantees.js";
import { reachable } from "../../program/loops/shape.js";
import { applyOperator } from "../../program/operators.js";
import { extend, type Value } from "../../program/value.js";
import type { Deadline } from "../../text/deadline.js";
import { TRUE } from "../circuit/circuit.js";
import { isUnsequenced, precedes, type PossibleEvent } from "./events.js";
import { constantOf, operandsOf, type Term } from "./terms.js";
import type { Unfolding } from "./unfold.js";

/** A set of loads, with a bit for each. */
type Loads = bigint;

/**
 * The values that a term may take, or `undefined` if they cannot be listed. With each go the loads that it
 * passes through however it comes about.
 */
type Domain = ReadonlyMap<Value, Loads> | undefined;

export const LARGEST_DOMAIN = 256;
export const MOST_COMBINATIONS = 16_384;

/** What a load may read: from which stores (`null` is the initial value), and which values. */
export interface Readable {
  readonly sources: readonly (PossibleEvent | null)[];
  readonly values: Domain;
}

/** Works out, before any solving, a superset of what each load can read. Indexed by event. */
export function analyseReads(
  unfolding: Unfolding,
  unsourced: ReadonlySet<PossibleEvent>,
  guarantees: Guarantees,
  deadline: Deadline,
): Readable[] {
  const { events, program } = unfolding;
  const loads = events.filter((event) => event.read && !unsourced.has(event));
  const stores = events.filter((event) => event.written);
  const readable: Readable[] = [];
  for (const { id } of unsourced) readable[id] = { sources: [], values: new Map() };
  for (const load of loads)
    readable[load.id] = { sources: possibleSources(load, stores, guarantees), values: new Map() };
  const candidates = readable.map(({ sources }) => sources);
  const applies =
    guarantees.coversUnsequencedReads ||
    !loads.some((load) => candidates[load.id]!.some((store) => store && isUnsequenced(store, load)));
  const unlisted =
    applies && guarantees.noThinAir
      ? new Set()
      : loadsOnCycles(loads, candidates, applies && guarantees.noThinAirAtOneAddress);

  const bits = new Map(loads.map(({ id }, index) => [id, 1n << BigInt(index)]));
  let changed = true;
  /** The loads take their values from the stores as they were in the round before. */
  const nextRound = (before?: readonly Domain[]): Domain[] => {
    const domains: Domain[] = [];
    for (const term of unfolding.expressions.terms.all) {
      if (before && term.kind === "read" && bits.has(term.event)) {
        const load = events[term.event]!;
        const addresses = domains[load.address!.id];
        const sources = candidates[load.id]!.filter(
          (store) => !store || intersect(addresses, before[store.address!.id]),
        );
        const initial = addresses
          ? [...addresses.keys()].map((cell) => program.memory.get(cell) ?? 0n)
          : [0n, ...program.memory.values()];
        const supplies = sources.map((store) => (store ? before[store.written!.id] : constants(initial)));
        const values = unlisted.has(load) ? undefined : unionOf(supplies, bits.get(load.id));
        changed ||= !isSame(values, readable[load.id]!.values);
        readable[load.id] = { sources, values };
      }
      domains.push(domainOf(term, domains, readable));
    }
    return domains;
  };

  // Without thin air, a value passes through each store at most once, and a round takes it through one.
  const computed = stores.filter(
    ({ address, written }) => address!.kind !== "constant" || written!.kind !== "constant",
  );
  const rounds = Math.min(computed.length, loads.length);
  for (let round = 0, domains = nextRound(); changed && round <= rounds; round++) {
    deadline.check();
    changed = false;
    domains = nextRound(domains);
  }
  return readable;
}

/** The stores that a load may read, as far as constant addresses and program order tell. */
function possibleSources(
  load: PossibleEvent,
  stores: readonly PossibleEvent[],
  guarantees: Guarantees,
): (PossibleEvent | null)[] {
  const address = load.address!;
  const aliases = stores.filter(
    (store) =>
      store !== load &&
      (store.address === address || store.address!.kind !== "constant" || address.kind !== "constant"),
  );
  const hides = (store: PossibleEvent): boolean =>
    precedes(store, load) && store.writes === TRUE && store.address === address;
  const latest = guarantees.ownStoresVisible ? aliases.findLast(hides) : undefined;
  const visible = aliases.filter((store) =>
    precedes(load, store)
      ? !guarantees.noFutureReads
      : !(latest && guarantees.storesInOrder && precedes(store, latest)),
  );
  return latest ? visible : [null, ...visible];
}

function domainOf(term: Term, domains: readonly Domain[], readable: readonly Readable[]): Domain {
  switch (term.kind) {
    case "constant":
      return constants([term.value]);
    case "read":
      return readable[term.event]!.values;
    case "choice":
      return unionOf([domains[term.then.id], domains[term.otherwise.id]]);
    case "extend": {
      const operand = domains[term.operand.id];
      if (!operand) return undefined;
      const results = new Map<Value, Loads>();
      for (const [value, loads] of operand) add(results, extend(value, term.width, term.signed) ?? 0n, loads);
      return results;
    }
    case "binary": {
      const [left, right] = [domains[term.left.id], domains[term.right.id]];
      if (!left || !right || left.size * right.size > MOST_COMBINATIONS) return undefined;
      const results = new Map<Value, Loads>();
      for (const [first, some] of left) {
        for (const [second, others] of right)
          add(results, applyOperator(term.operator, first, second) ?? 0n, some | others);
      }
      return results.size > LARGEST_DOMAIN ? undefined : results;
    }
  }
}

function constants(values: readonly Value[]): Domain {
  return new Map(values.map((value) => [value, 0n]));
}

function add(domain: Map<Value, Loads>, value: Value, loads: Loads): void {
  domain.set(value, (domain.get(value) ?? loads) & loads);
}

/** With a `reader`, the values as that load reads them. It cannot read one that has passed through it. */
function unionOf(domains: readonly Domain[], reader: Loads = 0n): Domain {
  const all = new Map<Value, Loads>();
  for (const domain of domains) {
    if (!domain) return undefined;
    for (const [value, loads] of domain) if (!(loads & reader)) add(all, value, loads | reader);
  }
  return all.size > LARGEST_DOMAIN ? undefined : all;
}

function isSame(first: Domain, second: Domain): boolean {
  if (!first || !second || first.size !== second.size) return first === second;
  for (const [value, loads] of first) if (second.get(value) !== loads) return false;
  return true;
}

function intersect(first: Domain, second: Domain): boolean {
  if (!first || !second) return true;
  for (const value of first.keys()) if (second.has(value)) return true;
  return false;
}

/** The loads whose value or address may be computed from their own result, and so may be anything. */
function loadsOnCycles(
  loads: readonly PossibleEvent[],
  candidates: readonly (readonly (PossibleEvent | null)[])[],
  coherent: boolean,
): Set<PossibleEvent> {
  const inputs = new Map<number, number[]>();
  for (const load of loads) {
    const feeding = candidates[load.id]!.flatMap((store) => (store ? [store.address!, store.written!] : []));
    const terms = reachable([load.address!, ...feeding], operandsOf);
    inputs.set(
      load.id,
      [...terms].flatMap((term) => (term.kind === "read" ? [term.event] : [])),
    );
  }
  const upstream = new Map(
    loads.map(({ id }) => [id, reachable(inputs.get(id)!, (input) => inputs.get(input)!)]),
  );
  const isOnCycle = (load: PossibleEvent): boolean => {
    if (!upstream.get(load.id)!.has(load.id)) return false;
    if (!coherent || constantOf(load.address!) === undefined) return true;
    const sharesCycle = ({ id }: PossibleEvent): boolean =>
      upstream.get(load.id)!.has(id) && upstream.get(id)!.has(load.id);
    return loads.some((other) => other.address !== load.address && sharesCycle(other));
  };
  return new Set(loads.filter(isOnCycle));
}
