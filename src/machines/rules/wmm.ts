// The paper's figure "Operations of the WMM abstract machine".
import type { Cell } from "../common/cells.js";
import { when } from "../common/choices.js";
import { whenLoad, type Rule } from "../i2e/rule.js";
import {
  contains,
  finishLoad,
  finishStore,
  readMemory,
  valuesFor,
  withoutAddress,
  withoutOlderThan,
  withoutStore,
  withTag,
  writeMemory,
  youngestFor,
  type I2eState,
  type Processor,
} from "../i2e/state.js";
import { psoDeqSb, tsoCom, tsoNm } from "./tso.js";

/** Non-memory execution: same as TSO-Nm. */
export const wmmNm: Rule = { ...tsoNm, name: "WMM-Nm" };

/** Load execution. */
export const wmmLd: Rule = {
  name: "WMM-Ld",
  predicate: whenLoad((p, state, a) =>
    contains(p.sb, a) ? [youngestFor(p.sb, a)!] : [readMemory(state, a), ...valuesFor(p.ib, a)],
  ),
  action(p, state, chosen) {
    const a = p.s.cell!;
    if (contains(p.sb, a)) {
      // The load returns the youngest store for a in sb.
      finishLoad(p, youngestFor(p.sb, a)!, state);
    } else if (chosen === readMemory(state, a).tag) {
      // 1. It returns m[a], and all values for a are removed from ib.
      finishLoad(p, readMemory(state, a), state);
      p.ib = withoutAddress(p.ib, a);
    } else {
      // 2. It returns some value for a in ib, and all older values for a are removed from ib.
      const stale = withTag(valuesFor(p.ib, a), chosen)!;
      finishLoad(p, stale, state);
      p.ib = withoutOlderThan(p.ib, stale);
    }
  },
};

/** Store execution. */
export const wmmSt: Rule = {
  name: "WMM-St",
  predicate: (p) => when(p.s.kind === "store"),
  action(p, state) {
    const store = finishStore(p, state);
    p.sb = [...p.sb, store];
    p.ib = withoutAddress(p.ib, store.cell);
  },
};

/** Commit execution: same as TSO-Com. */
export const wmmCom: Rule = { ...tsoCom, name: "WMM-Com" };

/** Execution of a Reconcile fence. */
export const wmmRec: Rule = {
  name: "WMM-Rec",
  predicate: (p) => when(p.s.kind === "Reconcile"),
  action(p) {
    p.ib = [];
    p.s = p.s.after();
  },
};

/** Background store buffer dequeue, of the oldest store for some address. */
export const wmmDeqSb: Rule = {
  name: "WMM-DeqSb",
  predicate: psoDeqSb.predicate,
  action(p, state, chosen) {
    const store = withTag(p.sb, chosen)!;
    insertStaleValue(p, state, store.cell);
    p.sb = withoutStore(p.sb, store);
    writeMemory(state, store);
  },
};

/** ⟨a, m[a]⟩ is inserted into the ib of every other processor whose sb does not contain a. */
export function insertStaleValue(p: Processor, state: I2eState, a: Cell): void {
  const stale = readMemory(state, a);
  for (const other of state.processors) {
    if (other !== p && !contains(other.sb, a)) other.ib = [...other.ib, stale];
  }
}
