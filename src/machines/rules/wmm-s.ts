// The paper's figure "Background operations of WMM-S". Instructions execute by WMM's rules.
import type { Cell, Store } from "../common/cells.js";
import { whenLoad, type Rule } from "../i2e/rule.js";
import {
  bufferedStore,
  oldestFor,
  withoutAddress,
  withoutStore,
  withTag,
  writeMemory,
  youngestFor,
  type Processor,
  type I2eState,
} from "../i2e/state.js";
import { insertStaleValue } from "./wmm.js";

/** Background store buffer dequeue. `p` is the processor that executed the store, so each store is offered once. */
export const wmmSDeqSb: Rule = {
  name: "WMM-S-DeqSb",
  predicate(p, state) {
    const tags: number[] = [];
    for (const store of p.sb)
      if (store.owner === p.index && isOldestEverywhere(store, state)) tags.push(store.tag);
    return tags;
  },
  action(p, state, tag) {
    const store = withTag(p.sb, tag)!;
    insertStaleValue(p, state, store.cell);
    for (const q of state.processors) if (q.sb.includes(store)) q.sb = withoutStore(q.sb, store);
    writeMemory(state, store);
  },
};

function isOldestEverywhere(store: Store, { processors }: I2eState): boolean {
  return processors.every(({ sb }) => !sb.includes(store) || oldestFor(sb, store.cell) === store);
}

/** Background store copy, into the sb of processor `j`. */
export const wmmSCopy: Rule = {
  name: "WMM-S-Copy",
  predicate: (j, state) => copyable(j, state).map(({ tag }) => tag),
  action(j, state, tag) {
    const store = bufferedStore(state, tag);
    j.sb = [...j.sb, store];
    j.ib = withoutAddress(j.ib, store.cell);
  },
};

/** "Binding background copy with load execution": the very next operation is a load that reads the copy. */
export const wmmSCopyForLoad: Rule = {
  name: wmmSCopy.name,
  predicate: whenLoad(copyable),
  action(j, state, tag) {
    wmmSCopy.action(j, state, tag);
    state.boundLoad = j.index;
  },
};

/** The stores, for `a` if it is given, that `j` lacks and can copy with the partial coherence order still acyclic. */
function copyable(j: Processor, state: I2eState, a?: Cell): Store[] {
  const stores: Store[] = [];
  for (const i of state.processors) {
    for (const store of i.sb) {
      if (store.owner !== i.index || (a && store.cell !== a) || j.sb.includes(store)) continue;
      // The copy becomes the youngest in j's sb, which closes a cycle if it precedes the one that is youngest now.
      const youngest = youngestFor(j.sb, store.cell);
      if (!youngest || !precedes(store, youngest, state)) stores.push(store);
    }
  }
  return stores;
}

/** The partial coherence order: the transitive closure of each buffer's order on one address. */
function precedes(first: Store, second: Store, { processors }: I2eState): boolean {
  const reached = [first];
  for (const store of reached) {
    for (const { sb } of processors) {
      const at = sb.indexOf(store);
      const younger = at < 0 ? undefined : sb.find(({ cell }, index) => index > at && cell === store.cell);
      if (younger === second) return true;
      if (younger && !reached.includes(younger)) reached.push(younger);
    }
  }
  return false;
}
