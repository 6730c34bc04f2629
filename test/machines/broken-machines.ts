// Machines that each lack one part of the paper's rules, to show that a check would notice.
import { when } from "../../src/machines/common/choices.js";
import { wmm } from "../../src/machines/definitions.js";
import { FlowingModel } from "../../src/machines/hardware/fm.js";
import { SAFEGUARDS } from "../../src/machines/hardware/pipeline.js";
import type { Request } from "../../src/machines/hardware/state.js";
import { I2eMachine } from "../../src/machines/i2e-machine.js";
import type { Rule } from "../../src/machines/i2e/rule.js";
import { contains, readMemory, withTag } from "../../src/machines/i2e/state.js";
import { ccmOooMachine, fmOooMachine } from "../../src/machines/ooo-machine.js";

function keepingIb(rule: Rule): Rule {
  return {
    ...rule,
    action(p, state, choice) {
      const { ib } = p;
      rule.action(p, state, choice);
      p.ib = ib;
    },
  };
}

/** The value that the rule overwrites also goes to the processors that have its address in `sb`. */
function makingStaleEverywhere(rule: Rule): Rule {
  return {
    ...rule,
    action(p, state, choice) {
      const a = rule === deqSb ? withTag(p.sb, choice).cell : p.s.cell;
      const stale = readMemory(state, a);
      rule.action(p, state, choice);
      for (const other of state.processors)
        if (other !== p && contains(other.sb, a)) other.ib = [...other.ib, stale];
    },
  };
}

const { ld, st, com, rec, rmw, stCond, deqSb } = wmm.rules;

const BROKEN_RULES = {
  "store-purges-ib": { st: keepingIb(st) },
  "load-drops-staler": { ld: keepingIb(ld) },
  "dequeue-skips-buffered": {
    rmw: makingStaleEverywhere(rmw),
    stCond: makingStaleEverywhere(stCond),
    deqSb: makingStaleEverywhere(deqSb),
  },
  "commit-waits": { com: { ...com, predicate: (p) => when(p.s.kind === "Commit") } },
  "reconcile-clears": { rec: keepingIb(rec) },
};

export type SideCondition = keyof typeof BROKEN_RULES;
export const SIDE_CONDITIONS = Object.keys(BROKEN_RULES) as SideCondition[];

/** Its search is not scheduled, since the arguments for that rest on the side conditions. */
export function wmmWithout(condition: SideCondition) {
  const rules = { ...wmm.rules, ...BROKEN_RULES[condition] };
  return new I2eMachine({ ...wmm, name: `wmm without ${condition}`, rules }, { isSchedulable: false });
}

const BROKEN_SAFEGUARDS = {
  "kill-rule": { ...SAFEGUARDS, firstKilled: () => undefined },
  "reconcile-stall": { ...SAFEGUARDS, isStalled: () => false },
};

class FmWithPassingCommits extends FlowingModel {
  override canPass(request: Request, old: Request) {
    return request.kind === "Commit" || super.canPass(request, old);
  }
}

export function ccmWithout(safeguard: keyof typeof BROKEN_SAFEGUARDS) {
  return ccmOooMachine({ name: `ccm-ooo without ${safeguard}`, safeguards: BROKEN_SAFEGUARDS[safeguard] });
}

export function fmWithout(safeguard: keyof typeof BROKEN_SAFEGUARDS | "commit-behind-stores") {
  const name = `fm-ooo without ${safeguard}`;
  return safeguard === "commit-behind-stores"
    ? fmOooMachine({ name, memory: new FmWithPassingCommits() })
    : fmOooMachine({ name, safeguards: BROKEN_SAFEGUARDS[safeguard] });
}
