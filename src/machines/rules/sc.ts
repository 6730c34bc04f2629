// The SC machine: no buffers. The paper describes it in prose, so the names of its rules are ours.
import { I2eMachine } from "../i2e-machine.js";
import { loadOf, NEVER, when, type Rule } from "../i2e/rule.js";
import { finishLoad, finishStore, readMemory, writeMemory } from "../i2e/state.js";
import { atomicRules, idleFenceRule, nonMemoryRule } from "./common.js";

const scLd: Rule = {
  name: "SC-Ld",
  predicate: (p, state) => (p.s.mayLoad ? loadOf(p, [readMemory(state, p.s.cell!)]) : NEVER),
  action(p, state) {
    finishLoad(p, readMemory(state, p.s.cell!), state);
  },
};

const scSt: Rule = {
  name: "SC-St",
  predicate: (p) => when(p.s.kind === "store"),
  action(p, state) {
    writeMemory(state, finishStore(p, state));
  },
};

export const SC = new I2eMachine({
  name: "sc",
  fences: () => [],
  rules: {
    nm: nonMemoryRule("SC-Nm"),
    ld: scLd,
    st: scSt,
    com: idleFenceRule("SC-Com", "Commit"),
    rec: idleFenceRule("SC-Rec", "Reconcile"),
    ...atomicRules("SC", { isReady: () => true, write: (_p, state, store) => writeMemory(state, store) }),
  },
  buffers: [],
  drainsInOrder: false,
  isSchedulable: true,
});
