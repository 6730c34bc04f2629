// The paper's figure "Operations of the TSO/PSO abstract machine".
import type { Cell, Store } from "../common/cells.js";
import { NEVER, when } from "../common/choices.js";
import { whenLoad, type Rule } from "../i2e/rule.js";
import {
  finishLoad,
  finishStore,
  oldestFor,
  readMemory,
  withoutStore,
  withTag,
  writeMemory,
  youngestFor,
  type I2eState,
  type Processor,
} from "../i2e/state.js";

/** Non-memory execution. */
export const tsoNm: Rule = {
  name: "TSO-Nm",
  predicate: (p) => when(p.s.kind === "local"),
  action(p) {
    p.s = p.s.after();
  },
};

/** Load execution. */
export const tsoLd: Rule = {
  name: "TSO-Ld",
  predicate: whenLoad((p, state, a) => [loadResult(p, state, a)]),
  action(p, state) {
    finishLoad(p, loadResult(p, state, p.s.cell!), state);
  },
};

function loadResult(p: Processor, state: I2eState, a: Cell): Store {
  return youngestFor(p.sb, a) ?? readMemory(state, a);
}

/** Store execution. */
export const tsoSt: Rule = {
  name: "TSO-St",
  predicate: (p) => when(p.s.kind === "store"),
  action(p, state) {
    p.sb = [...p.sb, finishStore(p, state)];
  },
};

/** Commit execution. */
export const tsoCom: Rule = {
  name: "TSO-Com",
  predicate: (p) => when(p.s.kind === "Commit" && p.sb.length === 0),
  action(p) {
    p.s = p.s.after();
  },
};

/** Background store buffer dequeue, of the oldest store. */
export const tsoDeqSb: Rule = {
  name: "TSO-DeqSb",
  predicate: (p) => (p.sb.length > 0 ? [p.sb[0]!.tag] : NEVER),
  action: dequeue,
};

/** Background store buffer dequeue, of the oldest store for some address. */
export const psoDeqSb: Rule = {
  name: "PSO-DeqSb",
  predicate: (p) => p.sb.filter((store) => store === oldestFor(p.sb, store.cell)).map(({ tag }) => tag),
  action: dequeue,
};

function dequeue(p: Processor, state: I2eState, tag: number): void {
  const store = withTag(p.sb, tag)!;
  p.sb = withoutStore(p.sb, store);
  writeMemory(state, store);
}
