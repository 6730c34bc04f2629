// The paper's figure "Operations of the TSO/PSO abstract machine".
import { fenceOrders } from "../../program/instruction.js";
import type { Store } from "../common/cells.js";
import { I2eMachine } from "../i2e-machine.js";
import { loadOf, NEVER, when, type Rule } from "../i2e/rule.js";
import {
  contains,
  finishLoad,
  finishStore,
  oldestFor,
  readMemory,
  withoutStore,
  withTag,
  writeMemory,
  youngestFor,
  type Processor,
  type I2eState,
} from "../i2e/state.js";
import { atomicRules, idleFenceRule, nonMemoryRule } from "./common.js";

const tsoNm = nonMemoryRule("TSO-Nm");

const tsoLd: Rule = {
  name: "TSO-Ld",
  predicate: (p, state) => (p.s.mayLoad ? loadOf(p, [visibleStore(p, state)]) : NEVER),
  action(p, state) {
    finishLoad(p, visibleStore(p, state), state);
  },
};

function visibleStore(p: Processor, state: I2eState): Store {
  const a = p.s.cell!;
  return youngestFor(p.sb, a) ?? readMemory(state, a);
}

const tsoSt: Rule = {
  name: "TSO-St",
  predicate: (p) => when(p.s.kind === "store"),
  action(p, state) {
    p.sb = [...p.sb, finishStore(p, state)];
  },
};

export const tsoCom: Rule = {
  name: "TSO-Com",
  predicate: (p) => when(p.s.kind === "Commit" && p.sb.length === 0),
  action(p) {
    p.s = p.s.after();
  },
};

const tsoDeqSb: Rule = {
  name: "TSO-DeqSb",
  predicate: (p) => (p.sb.length > 0 ? [p.sb[0]!.tag] : NEVER),
  action: dequeue,
};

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

const instructionRules = {
  nm: tsoNm,
  ld: tsoLd,
  st: tsoSt,
  com: tsoCom,
  rec: idleFenceRule("TSO-Rec", "Reconcile"),
};
const write = (_p: Processor, state: I2eState, store: Store): void => writeMemory(state, store);

export const TSO = new I2eMachine({
  name: "tso",
  fences: (fence) => (fenceOrders(fence, "w", "r") ? ["Commit"] : []),
  rules: {
    ...instructionRules,
    ...atomicRules("TSO", { isReady: (p) => p.sb.length === 0, write }),
    deqSb: tsoDeqSb,
  },
  buffers: ["sb"],
  drainsInOrder: true,
  isSchedulable: true,
});

export const PSO = new I2eMachine({
  name: "pso",
  fences: (fence) => (fenceOrders(fence, "w", "r") || fenceOrders(fence, "w", "w") ? ["Commit"] : []),
  rules: {
    ...instructionRules,
    ...atomicRules("PSO", { isReady: (p, a) => !contains(p.sb, a), write }),
    deqSb: psoDeqSb,
  },
  buffers: ["sb"],
  drainsInOrder: false,
  isSchedulable: true,
});
