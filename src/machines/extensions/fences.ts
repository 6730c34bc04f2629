// The paper gives each machine only its own fences. These let a machine run a test that has others.
import { fenceOrders, type DirectionalFence, type Fence } from "../../program/instruction.js";
import { when } from "../common/choices.js";
import type { Rule } from "../i2e/rule.js";

export function scFences(): Fence[] {
  return [];
}

export function tsoFences(fence: DirectionalFence): Fence[] {
  return fenceOrders(fence, "w", "r") ? ["Commit"] : [];
}

export function psoFences(fence: DirectionalFence): Fence[] {
  return fenceOrders(fence, "w", "r") || fenceOrders(fence, "w", "w") ? ["Commit"] : [];
}

/** A store never passes an earlier load in WMM, so that order needs no fence. */
export function wmmFences(fence: DirectionalFence): Fence[] {
  if (fenceOrders(fence, "w", "r")) return ["Commit", "Reconcile"];
  const fences: Fence[] = fenceOrders(fence, "r", "r") ? ["Reconcile"] : [];
  return fenceOrders(fence, "w", "w") ? [...fences, "Commit"] : fences;
}

/** Executes a fence as a NOP, on a machine that lacks the buffer that the fence acts on. */
export function idleFenceRule(name: string, fence: "Commit" | "Reconcile"): Rule {
  return {
    name,
    predicate: (p) => when(p.s.kind === fence),
    action(p) {
      p.s = p.s.after();
    },
  };
}
