import { applyOperator } from "../../program/operators.js";
import { isAddress, numberValue, type Value } from "../../program/value.js";
import { FALSE, not, type Literal } from "../circuit/circuit.js";
import type { Encoding } from "./encoding.js";
import { precedes, type PossibleEvent } from "./events.js";
import {
  apply,
  certain,
  equal,
  hasValue,
  merge,
  requireEqualWhen,
  type Cases,
  type SymbolicValue,
} from "./symbolic-value.js";
import { constantOf, type Term } from "./terms.js";

/** With fewer stores than this, trying each of their orders is quick. */
const FEWEST_ADDITIONS = 6;

/** A store that seems to write what `reader` has read, plus a constant. Nothing rests on its really doing so. */
interface Addition {
  readonly store: PossibleEvent;
  readonly writes: Literal;
  readonly reader: PossibleEvent;
  readonly amount: Value;
}

/**
 * Tells the solver that sums do not depend on their order, which it would otherwise find out one order at a time: if
 * each store to an address adds its amount to the store just before it, the last one writes the total. That holds in
 * every execution, whatever the model, so it rules none out. What is left to prove is that no addition is lost.
 */
export function stateTotals(encoding: Encoding): void {
  const { communication, values } = encoding;
  const addresses = communication.stores.flatMap(({ address, written }) => {
    const symbolic = values.of(address!);
    return symbolic instanceof Map && sumIn(written!) ? [...symbolic.keys()] : [];
  });
  for (const address of new Set(addresses)) {
    const additions = communication
      .writersOf(address)
      .map(([writes, store]) => additionOf(encoding, store, writes));
    if (additions.length >= FEWEST_ADDITIONS && additions.every((addition) => addition !== undefined))
      stateTotal(encoding, address, additions);
  }
}

function stateTotal(encoding: Encoding, address: Value, additions: readonly Addition[]): void {
  const { circuit, communication, values, program } = encoding;
  const plus = (value: SymbolicValue, amount: Value): SymbolicValue =>
    apply(circuit, "add", value, certain(amount)).value;
  let total: SymbolicValue = certain(program.memory.get(address) ?? 0n);
  for (const { writes, amount } of additions) {
    total = merge(circuit, [
      [writes, plus(total, amount)],
      [not(writes), total],
    ]);
  }
  const operands = additions.flatMap(({ store, reader }) => [store.written!, reader.read!].map(values.of));
  if (![total, ...operands].every((value) => value instanceof Map)) return;

  circuit.comment(() => "If no addition to a counter is lost, its last store writes the total.");
  const losses = additions.flatMap((addition) => waysToLose(encoding, addition));
  circuit.doubts.push(...losses);
  circuit.hunches.push(...simpleRuns(encoding, additions));
  const someIsLost = circuit.any(losses);
  requireEqualWhen(circuit, not(someIsLost), total, encoding.finalCell(address));
  for (const [isLast, store] of communication.lastWritersOf(address).last)
    circuit.require([someIsLost, not(isLast), equal(circuit, total, values.of(store.written!))]);
}

/**
 * Left to itself, the solver picks values first, and then has to find a chain of additions that gives them. It need not
 * if the threads add one after another, or if none sees another's additions.
 */
function simpleRuns({ circuit, communication }: Encoding, additions: readonly Addition[]): Literal[] {
  const readsOnly = (isSimple: (source: PossibleEvent, reader: PossibleEvent) => boolean): Literal =>
    circuit.all(
      additions.flatMap(({ reader }) =>
        communication.sources[reader.id]!.flatMap(({ store, literal }) =>
          !store || isSimple(store, reader) ? [] : not(literal),
        ),
      ),
    );
  return [readsOnly(precedes), readsOnly((source, reader) => source.id < reader.id)];
}

/** Each is so narrow that a model which forbids it does so without a search. */
function waysToLose(
  { circuit, communication, values }: Encoding,
  { store, writes, reader, amount }: Addition,
): Literal[] {
  const readsNoEarlierStore = communication.sources[reader.id]!.map(({ store: source, literal }) =>
    source ? circuit.and(literal, not(communication.coherence(source.id, store.id))) : FALSE,
  );
  const skipsStore = Array.from(communication.fromReads(reader), ([other, overwritesSource]) =>
    circuit.and(overwritesSource, communication.coherence(other, store.id)),
  );
  const addsOtherwise = Array.from(values.of(reader.read!) as Cases, ([value, isRead]) =>
    circuit.and(
      isRead,
      not(hasValue(circuit, values.of(store.written!), applyOperator("add", value, amount)!)),
    ),
  );
  return [
    not(circuit.and(reader.executed, communication.sameAddress(reader, store))),
    ...readsNoEarlierStore,
    ...skipsStore,
    ...addsOtherwise,
  ]
    .map((way) => circuit.and(writes, way))
    .filter((way) => way !== FALSE);
}

function additionOf({ unfolding }: Encoding, store: PossibleEvent, writes: Literal): Addition | undefined {
  const sum = sumIn(store.written!);
  if (!sum) return undefined;
  // A compare-and-swap adds to an earlier load's value, but only writes if it reads the same itself.
  if (store.read) return { store, writes, reader: store, amount: sum.amount };
  const reader = sum.base.kind === "read" ? unfolding.events[sum.base.event]! : undefined;
  return reader && store.reservation.has(reader.id)
    ? { store, writes, reader, amount: sum.amount }
    : undefined;
}

function sumIn(written: Term): { base: Term; amount: Value } | undefined {
  const term = unextended(written);
  if (term.kind !== "binary" || (term.operator !== "add" && term.operator !== "sub")) return undefined;
  const isTurned = term.operator === "add" && term.left.kind === "constant";
  const amount = constantOf(unextended(isTurned ? term.left : term.right));
  if (amount === undefined || isAddress(amount)) return undefined;
  const base = unextended(isTurned ? term.right : term.left);
  return { base, amount: term.operator === "add" ? amount : numberValue(-amount) };
}

function unextended(term: Term): Term {
  return term.kind === "extend" ? unextended(term.operand) : term;
}
