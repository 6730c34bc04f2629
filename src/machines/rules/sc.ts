// The SC machine, which has no buffers. The paper describes it in prose, so the names of its rules are ours.
import { when } from "../common/choices.js";
import { whenLoad, type Rule } from "../i2e/rule.js";
import { finishLoad, finishStore, readMemory, writeMemory } from "../i2e/state.js";
import { tsoNm } from "./tso.js";

export const scNm: Rule = { ...tsoNm, name: "SC-Nm" };

export const scLd: Rule = {
  name: "SC-Ld",
  predicate: whenLoad((_p, state, a) => [readMemory(state, a)]),
  action(p, state) {
    finishLoad(p, readMemory(state, p.s.cell!), state);
  },
};

export const scSt: Rule = {
  name: "SC-St",
  predicate: (p) => when(p.s.kind === "store"),
  action(p, state) {
    writeMemory(state, finishStore(p, state));
  },
};
