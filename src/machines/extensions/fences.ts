import { when } from "../common/choices.js";
import type { Rule } from "../i2e/rule.js";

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
