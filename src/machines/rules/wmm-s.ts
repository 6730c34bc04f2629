// The paper's figure "Background operations of WMM-S". Instructions execute by WMM's rules.
import type { Store } from "../common/cells.js";
import { I2eMachine } from "../i2e-machine.js";
import { NEVER, type Rule } from "../i2e/rule.js";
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
import { handOutStaleValue, wmmFences, wmmRules } from "./wmm.js";

/** It fires on the processor that executed the store, which holds it for as long as any other does. */
const deqSb: Rule = {
  name: "WMM-S-DeqSb",
  predicate(p, state) {
    const tags: number[] = [];
    for (const store of p.sb)
      if (store.owner === p.index && isOldestEverywhere(store, state)) tags.push(store.tag);
    return tags;
  },
  action(p, state, tag) {
    const store = withTag(p.sb, tag)!;
    handOutStaleValue(p, state, store.cell);
    for (const q of state.processors) if (q.sb.includes(store)) q.sb = withoutStore(q.sb, store);
    writeMemory(state, store);
  },
};

function isOldestEverywhere(store: Store, { processors }: I2eState): boolean {
  return processors.every(({ sb }) => !sb.includes(store) || oldestFor(sb, store.cell) === store);
}

/** It fires on the processor that receives the copy. */
const copyAtAnyTime: Rule = {
  name: "WMM-S-Copy",
  predicate: (j, state) => copyable(j, state, () => true),
  action(j, state, tag) {
    const store = bufferedStore(state, tag);
    j.sb = [...j.sb, store];
    j.ib = withoutAddress(j.ib, store.cell);
  },
};

/** The paper's restricted form: the very next operation is a load that reads the copy. */
const copyForLoad: Rule = {
  name: copyAtAnyTime.name,
  predicate: (j, state) =>
    j.s.mayLoad ? copyable(j, state, ({ cell, word }) => cell === j.s.cell && j.s.loads(word)) : NEVER,
  action(j, state, tag) {
    copyAtAnyTime.action(j, state, tag);
    state.boundLoad = j.index;
  },
};

function copyable(j: Processor, state: I2eState, isWanted: (store: Store) => boolean): number[] {
  const tags: number[] = [];
  for (const i of state.processors) {
    for (const store of i.sb) {
      if (store.owner !== i.index || !isWanted(store) || j.sb.includes(store)) continue;
      // The copy would follow all that `j` holds for the address, so none of that may follow the store.
      const youngest = youngestFor(j.sb, store.cell);
      if (!youngest || !precedes(store, youngest, state)) tags.push(store.tag);
    }
  }
  return tags;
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

export function wmmSMachine({ copy }: { readonly copy: "any-time" | "for-load" }): I2eMachine {
  const isForLoad = copy === "for-load";
  return new I2eMachine({
    name: isForLoad ? "wmm-s" : "wmm-s with copies at any time",
    fences: wmmFences,
    rules: { ...wmmRules(), deqSb, copy: isForLoad ? copyForLoad : copyAtAnyTime },
    buffers: ["sb", "ib"],
    drainsInOrder: false,
    // Scheduling copies would assume that the two forms agree, which is a claim to be tested.
    isSchedulable: isForLoad,
  });
}
