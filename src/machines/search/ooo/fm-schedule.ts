import type { Move } from "../../common/machine.js";
import { BYPASS, canBypass, canFlow, FLOW, REORDER, type FlowingModel } from "../../hardware/fm.js";
import { planOf, type Focus, type Plan, type Schedule } from "./reduced.js";
import type { OooRule } from "../../hardware/rule.js";
import type { LoadIssue } from "./speculation.js";
import type { Layout, Request, OooState } from "../../hardware/state.js";

/** Reorders a request only when it is about to leave its segment, or to read a store there. */
export class FmSchedule implements Schedule {
  constructor(
    private readonly fm: FlowingModel,
    private readonly request: OooRule,
  ) {}

  forced(state: OooState): Move | undefined {
    const { cores, buffers } = state;
    for (let processor = 0; processor < cores.length; processor++) {
      // The request only joins the processor's own segment, where it can wait.
      if (this.request.predicate(state, processor).length > 0)
        return { rule: this.request.name, processor, choice: 0 };
    }
    for (let segment = 0; segment < buffers.length; segment++) {
      const requests = buffers[segment]!;
      for (let at = 0; at < requests.length; at++) {
        const { kind } = requests[at]!;
        // A Commit holds nothing back, and a load that waits in its own segment could as well issue later.
        const isUrgent = kind === "Commit" || (kind === "load" && segment < cores.length);
        const plan = isUrgent ? this.advance(state, segment, at) : undefined;
        if (plan) return plan;
      }
    }
    return undefined;
  }

  /**
   * A move into a shared segment can be put off until the request moves again, or the next one for its address
   * enters there. So with a `focus`, only moves toward one of those are tried.
   */
  choices(state: OooState, issues: readonly LoadIssue[], focus: Focus | undefined): Plan[] {
    const { layout, buffers } = state;
    const plans: Plan[] = [];
    for (const { processor, cell, steps } of issues)
      if (!focus || (cell === focus.cell && flowsInto(layout, processor, focus.segment)))
        plans.push(planOf(steps));
    for (let segment = 0; segment < buffers.length; segment++) {
      const requests = buffers[segment]!;
      if (focus && segment !== focus.segment && !flowsInto(layout, segment, focus.segment)) continue;
      const first =
        segment === focus?.segment ? requests.findLastIndex(({ cell }) => cell === focus.cell) : 0;
      for (let at = first; at < requests.length; at++) {
        const plan =
          !focus || requests[at]!.cell === focus.cell ? this.advance(state, segment, at) : undefined;
        if (plan) plans.push(plan);
      }
    }
    return plans;
  }

  /** Takes a request past all that it may pass, and then out of the segment if it can. */
  private advance(state: OooState, segment: number, at: number): Plan | undefined {
    const requests = state.buffers[segment]!;
    const request = requests[at]!;
    let place = at;
    while (place > 0 && this.fm.canPass(request, requests[place - 1]!)) place--;
    if (place > 0)
      return canBypass(request, requests[place - 1]!)
        ? planOf(stepsOf(request, at - place, BYPASS))
        : undefined;
    if (!canFlow(state, segment, request)) return undefined;
    return planOf(stepsOf(request, at, FLOW), this.focusAfterFlow(state, segment, at));
  }

  private focusAfterFlow({ layout, buffers }: OooState, segment: number, at: number): Focus | undefined {
    const { parent } = layout.places[segment]!;
    const requests = buffers[segment]!;
    const { kind, cell } = requests[at]!;
    if (parent === undefined || !cell) return undefined;
    // A store with a Commit behind it may have moved for the Commit's sake, so the next move is free.
    const isPushed = kind === "store" && requests.findLastIndex((other) => other.kind === "Commit") > at;
    return isPushed ? undefined : { segment: parent, cell };
  }
}

function stepsOf({ processor, id }: Request, passes: number, last: string): Move[] {
  const steps: Move[] = [];
  for (let passed = 0; passed <= passes; passed++)
    steps.push({ rule: passed < passes ? REORDER : last, processor, choice: id });
  return steps;
}

function flowsInto({ places }: Layout, segment: number, ancestor: number): boolean {
  let { parent } = places[segment]!;
  while (parent !== undefined && parent !== ancestor) parent = places[parent]!.parent;
  return parent === ancestor;
}
