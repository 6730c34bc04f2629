// The runs of one processor that a reduced search tries: it guesses only to let a load issue.
import type { Cell } from "../../common/cells.js";
import type { Move } from "../../common/machine.js";
import type { Core } from "../../hardware/core.js";
import {
  canIssue,
  fetch,
  predict,
  predictionChoices,
  resolve,
  withLoadIssued,
  type RobRule,
} from "../../hardware/pipeline.js";
import { ISSUE } from "../../hardware/processor-rules.js";
import { isLoad } from "../../hardware/rob.js";

/** A way to issue one load: the guesses that it needs, and then the issue. */
export interface LoadIssue {
  readonly processor: number;
  readonly cell: Cell;
  readonly steps: readonly Move[];
}

/** What a processor can do in one of its states, whatever the memory system holds. */
export interface Prospects {
  /** A fetch that needs no guess, or a resolution. Firing it at once disables no other rule. */
  readonly certain: Move | undefined;
  readonly issues: () => readonly LoadIssue[];
}

/** A state that a processor reaches alone, and how. */
interface Reached {
  readonly core: Core;
  readonly steps: readonly Move[];
}

const BYTES_PER_STEP = 16;

export function prospectsOf(core: Core): Prospects {
  const certain = certainStep(core);
  let issues: LoadIssue[] | undefined;
  return { certain: certain && moveOf(core, ...certain), issues: () => (issues ??= loadIssues(core)) };
}

export function moveOf({ processor }: Core, { name }: { readonly name: string }, choice: number): Move {
  return { rule: name, processor: processor.index, choice };
}

function certainStep(core: Core): [RobRule, number] | undefined {
  const [resolvable] = resolve.predicate(core);
  if (resolvable !== undefined) return [resolve, resolvable];
  const directions = fetch.predicate(core);
  return directions.length === 1 ? [fetch, directions[0]!] : undefined;
}

function loadIssues(core: Core): LoadIssue[] {
  const issues: LoadIssue[] = [];
  const paths = [{ core, steps: [] as readonly Move[], firstNew: 0 }];
  for (const path of paths) {
    const { entries } = path.core;
    for (let load = path.firstNew; load < entries.length; load++) {
      if (isLoad(entries[load]!.instruction) && entries[load]!.access === "unissued")
        issues.push(...withAddress(path, load).flatMap((reached) => issueOf(reached, load)));
    }
    for (const guessed of afterGuesses(path, fetch, fetch.predicate(path.core)))
      paths.push({ ...guessed, firstNew: entries.length });
  }
  return issues;
}

/** Predicts just the results that the load's address needs. */
function withAddress(reached: Reached, load: number): Reached[] {
  const [awaited] = reached.core.operands[load]!.addressAwaits;
  if (awaited === undefined) return [reached];
  return afterGuesses(reached, predict, predictionChoices(reached.core, awaited)).flatMap((next) =>
    withAddress(next, load),
  );
}

/** Makes each guess, and the certain steps that follow from it. A guess that squashes something is dropped. */
function afterGuesses(from: Reached, rule: RobRule, choices: readonly number[]): Reached[] {
  return choices.flatMap((choice) => {
    let { core } = from;
    const steps = [...from.steps];
    for (let step: [RobRule, number] | undefined = [rule, choice]; step; step = certainStep(core)) {
      const next = step[0].action(core, step[1]);
      if (next.fetched < core.fetched) return [];
      steps.push(moveOf(core, ...step));
      core = next;
    }
    core.processor.context.budget.take(steps.length * BYTES_PER_STEP);
    return [{ core, steps }];
  });
}

function issueOf({ core, steps }: Reached, load: number): LoadIssue[] {
  if (!canIssue(core, load) || isDoomed(core.after(withLoadIssued, load, undefined), load)) return [];
  const issue = moveOf(core, { name: ISSUE }, load);
  return [{ processor: issue.processor, cell: core.operands[load]!.cell!, steps: [...steps, issue] }];
}

/** Whether an older load that has yet to issue will kill this one when it does. */
function isDoomed(core: Core, load: number): boolean {
  const { entries, operands } = core;
  return entries.some(
    ({ instruction, access }, at) =>
      operands[at]!.cell === operands[load]!.cell &&
      isLoad(instruction) &&
      access === "unissued" &&
      core.processor.safeguards.firstKilled(core, at) !== undefined,
  );
}
