// The paper's figure "Operations of the WMM abstract machine".
import { fenceOrders, type DirectionalFence, type Fence } from "../../program/instruction.js";
import type { Cell } from "../common/cells.js";
import { I2eMachine } from "../i2e-machine.js";
import { loadOf, NEVER, when, type Rule, type Rules } from "../i2e/rule.js";
import {
  contains,
  finishLoad,
  finishStore,
  readMemory,
  withoutAddress,
  withoutStore,
  withTag,
  writeMemory,
  youngestFor,
  type Processor,
  type I2eState,
} from "../i2e/state.js";
import { atomicRules, idleFenceRule, nonMemoryRule } from "./common.js";
import { psoDeqSb, tsoCom } from "./tso.js";

/** The parts of the rules that a deliberately broken machine can leave out. */
export const SIDE_CONDITIONS = [
  "store-purges-ib",
  "load-drops-staler",
  "dequeue-skips-buffered",
  "commit-waits",
  "reconcile-clears",
] as const;

export type SideCondition = (typeof SIDE_CONDITIONS)[number];

export function wmmRules(without?: SideCondition): Rules {
  const nm = nonMemoryRule("WMM-Nm");

  const ld: Rule = {
    name: "WMM-Ld",
    predicate(p, state) {
      if (!p.s.mayLoad) return NEVER;
      const a = p.s.cell!;
      const buffered = youngestFor(p.sb, a);
      if (buffered) return loadOf(p, [buffered]);
      const sources = [readMemory(state, a)];
      for (const stale of p.ib) if (stale.cell === a) sources.push(stale);
      return loadOf(p, sources);
    },
    action(p, state, tag) {
      const a = p.s.cell!;
      const buffered = youngestFor(p.sb, a);
      if (buffered) return finishLoad(p, buffered, state);
      const at = p.ib.findIndex((stale) => stale.cell === a && stale.tag === tag);
      finishLoad(p, at < 0 ? readMemory(state, a) : p.ib[at]!, state);
      if (without === "load-drops-staler") return;
      p.ib = at < 0 ? withoutAddress(p.ib, a) : p.ib.filter(({ cell }, index) => cell !== a || index >= at);
    },
  };

  const st: Rule = {
    name: "WMM-St",
    predicate: (p) => when(p.s.kind === "store"),
    action(p, state) {
      const store = finishStore(p, state);
      p.sb = [...p.sb, store];
      if (without !== "store-purges-ib") p.ib = withoutAddress(p.ib, store.cell);
    },
  };

  const com =
    without === "commit-waits" ? idleFenceRule("WMM-Com", "Commit") : { ...tsoCom, name: "WMM-Com" };

  const rec: Rule = {
    name: "WMM-Rec",
    predicate: (p) => when(p.s.kind === "Reconcile"),
    action(p) {
      if (without !== "reconcile-clears") p.ib = [];
      p.s = p.s.after();
    },
  };

  const deqSb: Rule = {
    name: "WMM-DeqSb",
    predicate: (p, state) => psoDeqSb.predicate(p, state),
    action(p, state, tag) {
      const store = withTag(p.sb, tag)!;
      handOutStaleValue(p, state, store.cell, without);
      p.sb = withoutStore(p.sb, store);
      writeMemory(state, store);
    },
  };

  const atomics = atomicRules("WMM", {
    isReady: (p, a) => !contains(p.sb, a),
    write(p, state, store) {
      handOutStaleValue(p, state, store.cell, without);
      p.ib = withoutAddress(p.ib, store.cell);
      writeMemory(state, store);
    },
  });

  return { nm, ld, st, com, rec, ...atomics, deqSb };
}

/** Before `writer` replaces `m[a]`, the old value goes to each other `ib` whose `sb` lacks `a`. */
export function handOutStaleValue(
  writer: Processor,
  state: I2eState,
  a: Cell,
  without?: SideCondition,
): void {
  const stale = readMemory(state, a);
  for (const q of state.processors) {
    if (q !== writer && (!contains(q.sb, a) || without === "dequeue-skips-buffered")) q.ib = [...q.ib, stale];
  }
}

/** The weakest fences that give a directional fence's order. A load is never passed by a later store. */
export function wmmFences(fence: DirectionalFence): Fence[] {
  if (fenceOrders(fence, "w", "r")) return ["Commit", "Reconcile"];
  const fences: Fence[] = fenceOrders(fence, "r", "r") ? ["Reconcile"] : [];
  return fenceOrders(fence, "w", "w") ? [...fences, "Commit"] : fences;
}

/** WMM's machine, or for mutation tests a broken one. */
export function wmmMachine({ without }: { readonly without?: SideCondition } = {}): I2eMachine {
  return new I2eMachine({
    name: without ? `wmm without ${without}` : "wmm",
    fences: wmmFences,
    rules: wmmRules(without),
    buffers: ["sb", "ib"],
    drainsInOrder: false,
    isSchedulable: without === undefined,
  });
}

export const WMM = wmmMachine();
