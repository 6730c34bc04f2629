import type { CodePlace } from "../../program/ending.js";
import type { Execution } from "../execution.js";
import type { Cycle, CycleStep } from "./reason.js";

/** An execution that a model may well forbid, with the model's definition evaluated on it directly. */
export interface Candidate<Ground> {
  readonly execution: Execution;
  /** What each id of a cycle stands for. The copies of one instruction have the same site. */
  readonly sites: readonly string[];
  /** Whether the pair is in the relation that the step names. */
  hasEdge(step: CycleStep, from: number, to: number): boolean;
  /** A short cycle by which it breaks the grounds, if it does. Without any, they are the whole model. */
  violation(grounds?: readonly Ground[]): Cycle | undefined;
  /** The grounds that alone stand against it: it meets all the others. */
  needed(grounds: readonly Ground[]): readonly Ground[];
  /** Whether a cycle of this execution is one that its axiom forbids, by these grounds. */
  confirms(cycle: Cycle, grounds?: readonly Ground[]): boolean;
  /** For a cycle whose edges it has: whether it breaks the cycle's axiom too. */
  breaksAxiomOf(cycle: Cycle): boolean;
}

export function siteKey({ thread, instruction }: CodePlace): string {
  return `${thread} ${instruction}`;
}

/** The sites of a cat model's events that are no instruction's. */
export const INITIAL_SITE = "initial";
export const BRANCH_SITE = "branch";

/** The site of an id in a cycle. */
export function siteIn(
  { execution, firstBranch = Infinity }: Pick<Cycle, "execution" | "firstBranch">,
  id: number,
): string {
  const event = execution.events[id];
  return event ? siteKey(event) : id < firstBranch ? INITIAL_SITE : BRANCH_SITE;
}

/** The ids that stand for each site. */
export function copiesBySite(sites: readonly string[]): ReadonlyMap<string, readonly number[]> {
  const copies = new Map<string, number[]>(sites.map((site) => [site, []]));
  sites.forEach((site, id) => copies.get(site)!.push(id));
  return copies;
}

/** Whether the candidate has a cycle that was found in another execution. */
export function hasCycle<Ground>(candidate: Candidate<Ground>, cycle: Cycle): boolean {
  const copies = copiesBySite(candidate.sites);
  const copiesOf = (id: number): readonly number[] => copies.get(siteIn(cycle, id)) ?? [];
  const closesAt = (start: number): boolean => {
    let reached = [start];
    for (const step of cycle.steps)
      reached = copiesOf(step.to).filter((to) => reached.some((from) => candidate.hasEdge(step, from, to)));
    return reached.includes(start);
  };
  const [first] = cycle.steps;
  return (!first || copiesOf(first.from).some(closesAt)) && candidate.breaksAxiomOf(cycle);
}
