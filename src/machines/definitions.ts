// Each I²E machine: the paper's rules, with our extensions added.
import { PSO_ATOMICS, SC_ATOMICS, TSO_ATOMICS, withFailures, WMM_ATOMICS } from "./extensions/atomics.js";
import { psoFences, scFences, tsoFences, wmmFences } from "../program/fence-mappings.js";
import { idleFenceRule } from "./extensions/fences.js";
import type { Definition } from "./i2e/rule.js";
import { scLd, scNm, scSt } from "./rules/sc.js";
import { psoDeqSb, tsoCom, tsoDeqSb, tsoLd, tsoNm, tsoSt } from "./rules/tso.js";
import { wmmSCopy, wmmSCopyForLoad, wmmSDeqSb } from "./rules/wmm-s.js";
import { wmmCom, wmmDeqSb, wmmLd, wmmNm, wmmRec, wmmSt } from "./rules/wmm.js";

export const sc: Definition = {
  name: "sc",
  buffers: [],
  fences: scFences,
  rules: {
    nm: withFailures(scNm),
    ld: scLd,
    st: scSt,
    com: idleFenceRule("SC-Com", "Commit"),
    rec: idleFenceRule("SC-Rec", "Reconcile"),
    ...SC_ATOMICS,
  },
};

export const tso: Definition = {
  name: "tso",
  buffers: ["sb"],
  fences: tsoFences,
  rules: {
    nm: withFailures(tsoNm),
    ld: tsoLd,
    st: tsoSt,
    com: tsoCom,
    rec: idleFenceRule("TSO-Rec", "Reconcile"),
    ...TSO_ATOMICS,
    deqSb: tsoDeqSb,
  },
};

export const pso: Definition = {
  ...tso,
  name: "pso",
  fences: psoFences,
  rules: { ...tso.rules, ...PSO_ATOMICS, deqSb: psoDeqSb },
};

export const wmm: Definition = {
  name: "wmm",
  buffers: ["sb", "ib"],
  fences: wmmFences,
  rules: {
    nm: withFailures(wmmNm),
    ld: wmmLd,
    st: wmmSt,
    com: wmmCom,
    rec: wmmRec,
    ...WMM_ATOMICS,
    deqSb: wmmDeqSb,
  },
};

export const wmmS: Definition = {
  ...wmm,
  name: "wmm-s",
  rules: { ...wmm.rules, deqSb: wmmSDeqSb, copy: wmmSCopyForLoad },
};

export const wmmSAnyTime: Definition = {
  ...wmmS,
  name: "wmm-s with copies at any time",
  rules: { ...wmmS.rules, copy: wmmSCopy },
};
