// The paper gives each machine and processor only its own fences. These let one run a test that has others.
import { fenceOrders, type DirectionalFence, type Fence } from "./instruction.js";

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
