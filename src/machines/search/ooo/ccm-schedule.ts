import type { Move } from "../../common/machine.js";
import { access, deliver, mrb, responses, sendStore } from "../../hardware/ccm.js";
import { planOf, type Plan, type Schedule } from "./reduced.js";
import type { OooRule } from "../../hardware/rule.js";
import type { LoadIssue } from "./speculation.js";
import { canAccessMemory, type OooState } from "../../hardware/state.js";

/** A request that waits in `mrb` could as well be sent later, so each takes effect and is answered at once. */
export class CcmSchedule implements Schedule {
  constructor(private readonly request: OooRule) {}

  forced(state: OooState): Move | undefined {
    for (let processor = 0; processor < state.cores.length; processor++) {
      const response = state.buffers[responses(processor)]![0];
      if (response) return { rule: deliver.name, processor, choice: response.id };
      const request = state.buffers[mrb(processor)]![0];
      if (request && canAccessMemory(state, request))
        return { rule: access.name, processor, choice: request.id };
    }
    return undefined;
  }

  choices(state: OooState, issues: readonly LoadIssue[]): Plan[] {
    const plans = issues.map(({ steps }) => planOf(steps));
    for (const processor of state.cores.keys()) {
      // What is left in an `mrb` is a store-conditional that cannot succeed, so the run cannot end.
      if (state.buffers[mrb(processor)]!.length > 0) return [];
      for (const rule of [sendStore, this.request])
        for (const choice of rule.predicate(state, processor))
          plans.push(planOf([{ rule: rule.name, processor, choice }]));
    }
    return plans;
  }
}
