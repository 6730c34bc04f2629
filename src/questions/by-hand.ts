import type { Machine, MachineRun, Move, PlainSystem } from "../machines/common/machine.js";
import { replayMove, traceOf } from "../machines/common/trace.js";
import { explore } from "../machines/search/explore.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import { finalValuesOf, stopsIn, type Ending, type Stop } from "../program/ending.js";
import { finalState, type Program } from "../program/program.js";
import { loadedInto } from "./explore-test.js";
import { limitsFrom, type Limits, type Options } from "./options.js";
import type { Result, Site, State, TraceStepView, TraceView } from "./results.js";
import { hasCondition, quantifierOf } from "./verdict.js";
import { siteOf, viewState, viewTrace } from "./views.js";

/** A rule that can fire, and what it would do. */
interface EnabledMove extends Omit<TraceStepView, "after"> {
  readonly move: Move;
  readonly line?: number;
}

/** How a run has ended. Only if no thread has stopped early is there a final state. */
export type EndView =
  | { readonly kind: "final"; readonly state: State; readonly hasOutcome?: boolean }
  | { readonly kind: "filtered"; readonly state: State }
  | { readonly kind: "stopped"; readonly stops: readonly (Site & Pick<Stop, "cause">)[] }
  | { readonly kind: "dead-end" };

/** Where the first steps of a run have taken a machine. */
export interface Position extends Pick<Result, "quantifier"> {
  /** The shapes that the machine may have, by `MachineRun.start`, if it has several. */
  readonly configurations: readonly string[];
  /** The whole run. */
  readonly trace: TraceView;
  readonly enabled: readonly EnabledMove[];
  /** If no rule can fire. */
  readonly end?: EndView;
}

export interface FoundRun extends Pick<Result, "quantifier" | "bounded"> {
  readonly run?: MachineRun;
}

/** A machine with a test loaded, for someone who chooses its moves. It applies the rules to the letter. */
export class MachineByHand {
  private readonly limits: Limits;
  private readonly program: Program;
  private readonly system: PlainSystem;

  constructor(
    private readonly test: Program,
    private readonly machine: Machine,
    options: Pick<Options, "asSource" | "unroll">,
  ) {
    this.limits = limitsFrom(options);
    const judge = { engine: "machine", machine, asSource: options.asSource } as const;
    this.program = loadedInto(judge, test, this.limits).program;
    this.system = machine.plain(this.program, this.limits.unroll);
  }

  after(run: MachineRun, steps: number): Position {
    const { system } = this;
    const starts = system.initialStates();
    const configurations = starts.flatMap((start) => system.snapshot(start).configuration ?? []);
    const state = starts[run.start];
    for (const move of run.steps.slice(0, steps)) replayMove(system, state, move);
    const trace = viewTrace(this.machine.name, traceOf(system, run));
    const enabled = system.moves(state).map((move): EnabledMove => {
      const { instruction, note, read } = system.describe(state, move);
      const { thread, code } = trace.threads[move.processor]!;
      const executed = instruction !== undefined && {
        instruction: code[instruction],
        line: system.program.threads[move.processor]!.code[instruction]?.origin.place?.line,
      };
      return { move, rule: move.rule, thread, note, read, ...executed };
    });
    const end = enabled.length === 0 ? this.viewEnd(system.ending(state)) : undefined;
    return { quantifier: quantifierOf(this.test), configurations, trace, enabled, end };
  }

  /** A run from the start that has the outcome or, if the test asks about its assertions, that fails one. */
  findRun(): FoundRun {
    const { test } = this;
    const quantifier = quantifierOf(test);
    if (quantifier === "none") return { quantifier, bounded: false };
    const outcome = outcomeOf(test.condition);
    const { outcomes, problems, bounded } = explore(this.program, this.machine, {
      ...this.limits,
      stopAt: (final) => isSatisfied(outcome, final),
    });
    const found =
      quantifier === "assertions" ? problems.find(({ kind }) => kind === "assertion") : outcomes[0];
    if (!found) return { quantifier, bounded };
    const { start, steps } = found.run();
    const moves = steps.map(({ rule, processor, choice }) => ({ rule, processor, choice }));
    return { quantifier, bounded, run: { start, steps: moves } };
  }

  private viewEnd(ending: Ending | undefined): EndView {
    if (!ending) return { kind: "dead-end" };
    const { program } = this.system;
    const stops = stopsIn(program, ending).map((stop) => ({ ...siteOf(program, stop), cause: stop.cause }));
    if (stops.length > 0) return { kind: "stopped", stops };
    const final = finalValuesOf(ending);
    const state = viewState(program, finalState(program, final));
    if (program.filter && !isSatisfied(program.filter, final)) return { kind: "filtered", state };
    const hasOutcome = hasCondition(program) ? isSatisfied(outcomeOf(program.condition), final) : undefined;
    return { kind: "final", state, hasOutcome };
  }
}
