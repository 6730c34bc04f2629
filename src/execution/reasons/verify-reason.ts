import type { CatModel } from "../../models/cat/cat-model.js";
import type { Model } from "../../models/model.js";
import { isSatisfied, observedValue, outcomeOf, type FinalValues } from "../../program/condition.js";
import type { Program } from "../../program/program.js";
import { BaseRelations } from "../cat/base-relations.js";
import { withEveryChoice } from "../cat/choices.js";
import type { Execution } from "../execution.js";
import { InvalidExecution, replay, type Replay } from "../replay.js";
import { hasCycle, type Candidate } from "./candidate.js";
import { CatCandidate } from "./cat-candidate.js";
import { candidateExecutions } from "./enumerate.js";
import { isOrderly } from "./orderly.js";
import type { Cases, Cycle, Grounds, Reason, ValueReason } from "./reason.js";
import { TableCandidate } from "./table-candidate.js";

const MOST_CHOICES = 1500;

/**
 * Checks a reason with no help from the encoder: its cycles, and that each of its grounds is needed. If the program
 * is small, it also lists every candidate execution to see that none escapes, and then returns true.
 * `program` is the program as the model sees it. Throws `InvalidExecution`.
 */
export function verifyReason(program: Program, model: Model, reason: Reason, unroll: number): boolean {
  const subject: Subject = {
    program,
    unroll,
    candidates: (isWanted) => (reason.noThinAir ? undefined : candidateExecutions(program, unroll, isWanted)),
  };
  if (reason.kind === "value") return verifyValues(subject, reason);
  if (reason.kind === "orderings" && model.kind === "table")
    return verifyCases(
      subject,
      reason,
      (execution, run) => new TableCandidate(program, model, execution, run),
    );
  if (
    reason.kind === "axioms" &&
    model.kind === "cat" &&
    (reason.grounds ?? []).every((it) => model.axioms.includes(it))
  )
    return verifyCases(
      withChoices(subject, model),
      reason,
      (execution, run) => new CatCandidate(program, model, execution, run),
    );
  throw flaw("it lists what the model does not have");
}

interface Subject {
  readonly program: Program;
  readonly unroll: number;
  readonly candidates: (isWanted: (final: FinalValues) => boolean) => Execution[] | undefined;
}

/** An execution breaks the axioms only if it does however the model's orders are chosen, so each way is a candidate. */
function withChoices(subject: Subject, model: CatModel): Subject {
  if (model.orders.length === 0) return subject;
  const { program, unroll } = subject;
  const candidates: Subject["candidates"] = (isWanted) => {
    const executions = subject.candidates(isWanted);
    const all: Execution[] = [];
    for (const execution of executions ?? []) {
      const base = new BaseRelations(program, execution, replay(program, execution, unroll));
      const choices = withEveryChoice(model, base, execution, MOST_CHOICES - all.length);
      if (!choices) return undefined;
      all.push(...choices);
    }
    return executions && all;
  };
  return { ...subject, candidates };
}

function flaw(problem: string): InvalidExecution {
  return new InvalidExecution(`the reason fails its check: ${problem}`);
}

function hasOutcome({ condition, filter }: Program, final: FinalValues): boolean {
  return isSatisfied(outcomeOf(condition), final) && (!filter || isSatisfied(filter, final));
}

function verifyValues({ program, candidates }: Subject, { parts, possible }: ValueReason): boolean {
  const escaping = candidates(
    (final) =>
      hasOutcome(program, final) ||
      parts.every((part) => isSatisfied(part, final)) ||
      possible?.values.includes(observedValue(possible.observable, final(possible.observable))) === false,
  );
  if (escaping?.length) throw flaw("the stores can supply values that it rules out");
  return escaping !== undefined;
}

function verifyCases<Ground>(
  { program, unroll, candidates }: Subject,
  { grounds, needs, cycles, exhaustive, onlyOrderly }: Grounds<Ground> & Cases,
  judge: (execution: Execution, run: Replay) => Candidate<Ground>,
): boolean {
  const runOf = (execution: Execution): Replay => {
    const run = replay(program, execution, unroll);
    if (run.cut || !hasOutcome(program, run.final)) throw flaw("one of its executions lacks the outcome");
    return run;
  };
  const candidateOf = (execution: Execution): Candidate<Ground> => judge(execution, runOf(execution));

  for (const cycle of cycles) verifyCycle(candidateOf(cycle.execution), cycle, grounds);
  const needed = new Set(needs.flatMap((execution) => candidateOf(execution).needed(grounds ?? [])));
  if (grounds?.some((ground) => !needed.has(ground)))
    throw flaw("it lists something that is not shown to be needed");

  const all = candidates((final) => hasOutcome(program, final));
  for (const execution of all ?? []) {
    const run = runOf(execution);
    const candidate = judge(execution, run);
    if (cycles.some((cycle) => hasCycle(candidate, cycle))) continue;
    if (!candidate.violation(grounds)) throw flaw("an execution has the outcome and meets all that it lists");
    if (exhaustive && (!onlyOrderly || isOrderly(program, execution, run)))
      throw flaw("an execution has the outcome and none of its cycles");
  }
  return all !== undefined;
}

function verifyCycle<Ground>(candidate: Candidate<Ground>, cycle: Cycle, grounds?: readonly Ground[]): void {
  cycle.steps.forEach((step, index) => {
    const { from, to, relation } = step;
    if (from !== cycle.steps.at(index - 1)!.to) throw flaw("a cycle does not close");
    if (!candidate.sites[from] || !candidate.sites[to] || !candidate.hasEdge(step, from, to))
      throw flaw(`there is no ${relation} from event ${from} to event ${to}`);
  });
  if (!candidate.confirms(cycle, grounds)) throw flaw(`a cycle is not one that ${cycle.axiom} forbids`);
}
