import type { Problem } from "../execution/problems.js";
import type { Observable, Proposition } from "../program/condition.js";
import type { CodePlace } from "../program/ending.js";
import { binary, constant, ONE, register, select } from "../program/expression.js";
import { jumpAfterWait } from "../program/flow.js";
import type { Instruction } from "../program/instruction.js";
import { jumpsBack, type Jump } from "../program/loops/shape.js";
import { rewriteInstructions } from "../program/passes/rewrite.js";
import { finalState, type Program } from "../program/program.js";
import type { ProblemView, Result, Site } from "./results.js";
import { siteOf, viewExecution, viewState } from "./views.js";

/** What a result says besides its verdict. */
export type Findings = Pick<Result, "flags" | "problems" | "problemsLimit" | "loops">;

/** A thread that waits only to be started, or to join another, is no cause of a hang. */
export function viewSites(
  program: Program,
  sites: readonly (CodePlace & { event?: number })[],
): (Site & { event?: number })[] {
  const isImplicit = ({ thread, instruction }: CodePlace): boolean => {
    const { code } = program.threads[thread]!;
    const at = code[instruction]!;
    return at.kind === "stop" && at.cause === "wait" && jumpAfterWait(code, instruction).implicit === true;
  };
  const written = sites.filter((site) => !isImplicit(site));
  return (written.length > 0 ? written : sites).map((site) => ({
    ...siteOf(program, site),
    event: site.event,
  }));
}

export function viewProblem(program: Program, { kind, sites, execution, run }: Problem): ProblemView {
  const state = run.cut ? {} : viewState(program, finalState(program, run.final));
  return {
    kind,
    sites: viewSites(program, sites),
    witness: { ...viewExecution(program, execution, run), state },
  };
}

function isAssertion(instruction: Instruction): boolean {
  return instruction.kind === "stop" && instruction.cause === "assertion";
}

export function hasAssertions({ threads }: Program): boolean {
  return threads.some(({ code }) => code.some(isAssertion));
}

const FAILED = "$failed";

/** The program whose outcome is that an assertion fails. A thread that stops or is cut off just ends, so that such a run counts. */
export function askingForFailure(program: Program, unroll: number): Program {
  const exiting = rewriteInstructions(program, (at, pc) => {
    if (jumpsBack(at, pc)) return [...exitAtBound(at, unroll), at];
    if (at.kind !== "stop") return [at];
    const noted = {
      kind: "assign",
      target: FAILED,
      value: select(at.condition, ONE, register(FAILED)),
    } as const;
    return [...(isAssertion(at) ? [{ ...noted, origin: at.origin }] : []), { ...at, exits: true }];
  });
  const observed = program.threads.flatMap(({ number, code }, thread): Observable[] =>
    code.some(isAssertion) ? [{ kind: "register", name: `${number}:failed`, thread, register: FAILED }] : [],
  );
  const operands = observed.map((left): Proposition => ({ kind: "equals", left, right: 1n }));
  const condition = { quantifier: "exists", proposition: { kind: "or", operands } } as const;
  return { ...exiting, observed, filter: undefined, condition };
}

function exitAtBound({ condition = ONE, to, origin }: Jump, unroll: number): Instruction[] {
  const target = `$taken${to}`;
  const taken = register(target);
  return [
    { kind: "assign", target, value: select(condition, binary("add", taken, ONE), taken), origin },
    {
      kind: "stop",
      cause: "bound",
      condition: binary("gt", taken, constant(BigInt(unroll))),
      exits: true,
      origin,
    },
  ];
}
