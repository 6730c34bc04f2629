import { BaseMatrices } from "../model/cat/base-matrices.js";
import { FALSE, not, TRUE, type Literal } from "../circuit/circuit.js";
import type { Encoding } from "../program/encoding.js";
import type { PossibleEvent } from "../program/events.js";

/** Each address is coherent by itself (per-location SC), and no store comes into the middle of an atomic. */
export function isOrderly(encoding: Encoding): Literal {
  return not(encoding.circuit.any([...incoherences(encoding), ...intrusions(encoding)]));
}

/** Communication leads from an access back to an earlier one of its thread, directly or through that one's source. */
function incoherences(encoding: Encoding): Literal[] {
  const { circuit, communication, unsourced } = encoding;
  const { events } = encoding.unfolding;
  const po = new BaseMatrices(encoding).relation("po");
  const overwrittenBy = (access: PossibleEvent, store: number): Literal =>
    circuit.or(
      communication.coherence(access.id, store),
      (access.read && communication.fromReads(access).get(store)) || FALSE,
    );
  const leadsTo = (from: PossibleEvent, to: PossibleEvent): Literal =>
    circuit.any([
      overwrittenBy(from, to.id),
      ...(communication.sources[to.id] ?? []).map(({ store, literal }) =>
        circuit.and(literal, store === from ? TRUE : store ? overwrittenBy(from, store.id) : FALSE),
      ),
    ]);

  return events.flatMap((earlier) => {
    if (unsourced.has(earlier)) return [];
    const found: Literal[] = [];
    // Past an access that is sure to be there, its own pairs say the rest.
    let sure: number | undefined;
    for (const [id, inOrder] of po[earlier.id]!) {
      const later = events[id];
      const same = later && !unsourced.has(later) ? communication.sameAddress(earlier, later) : FALSE;
      if (same === FALSE || (sure !== undefined && po[sure]!.has(id))) continue;
      found.push(circuit.and(inOrder, leadsTo(later!, earlier)));
      if (same === TRUE && later!.executed === TRUE) sure ??= id;
    }
    return found;
  });
}

function intrusions({ circuit, communication, unfolding: { events } }: Encoding): Literal[] {
  const between = (load: PossibleEvent, store: PossibleEvent): Literal[] =>
    Array.from(communication.fromReads(load), ([other, overwritesSource]) =>
      load !== store && events[other]!.thread === store.thread
        ? FALSE
        : circuit.and(overwritesSource, communication.coherence(other, store.id)),
    );
  const readsLaterStore = (atomic: PossibleEvent): Literal[] =>
    communication.sources[atomic.id]!.map(({ store, literal }) =>
      store ? circuit.and(literal, communication.coherence(atomic.id, store.id)) : FALSE,
    );
  return communication.stores.flatMap((store) =>
    store.read
      ? [...between(store, store), ...readsLaterStore(store)]
      : Array.from(store.reservation, ([load, isLatest]) =>
          circuit.and(isLatest, circuit.any(between(events[load]!, store))),
        ),
  );
}
