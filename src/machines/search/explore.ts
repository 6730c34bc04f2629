import { isSatisfied, outcomeOf, type FinalValues } from "../../program/condition.js";
import { finalValuesOf, stopsIn, type CodePlace, type Emptiness } from "../../program/ending.js";
import { hasLoops } from "../../program/loops/shape.js";
import {
  finalObservables,
  finalState,
  stateKey,
  type FinalState,
  type Program,
} from "../../program/program.js";
import type { Deadline } from "../../text/deadline.js";
import { MACHINE_LIMITS } from "../common/limits.js";
import type { Machine, MachineRun } from "../common/machine.js";
import { RunProblems, type RunProblem } from "./problems.js";
import { Search } from "./search.js";
import { traceOf, type Trace } from "../common/trace.js";

export interface ExploreOptions {
  readonly unroll: number;
  readonly deadline: Deadline;
  readonly maxStates?: number;
  /**
   * Keep only the outcomes that satisfy this, which may read what the program observes or filters on.
   * Once there is one, a search past `ALWAYS_SEARCHED_STATES` stops, unless `bounded` or `problems` could still change.
   */
  readonly stopAt?: (final: FinalValues) => boolean;
}

interface Outcome {
  readonly state: FinalState;
  /** The moves of one run that ends in `state`. Cheap. */
  run(): MachineRun;
  /** The same run, replayed on the plain machine. */
  trace(): Trace;
}

export interface Exploration {
  /** One for each distinct final state. */
  readonly outcomes: Outcome[];
  /** Whether the loop bound cut some run off. */
  readonly bounded: boolean;
  /** The program with the machine's fences, into which `boundedAt` and `problems` point. */
  readonly mapped: () => Program;
  readonly boundedAt: readonly CodePlace[];
  readonly problems: readonly RunProblem[];
  /** Why there may be more problems than those. */
  readonly problemsLimit?: string;
  /** Why there is no final state at all, if there is none. */
  readonly emptiedBy?: Emptiness;
  /** No final state has the test's outcome, but without the filter one would. */
  readonly filterHidesOutcome: boolean;
  readonly statesVisited: number;
  readonly ruleCounts: Record<string, number>;
}

/** `stopAt` never ends a search before this many states, so a small test is always refused if it should be. */
export const ALWAYS_SEARCHED_STATES = 20_000;

/** Once it has the verdict, a search for problems goes on up to this many states. */
const STATES_FOR_PROBLEMS = 200_000;

/** Every final state of a program on a machine. Throws an `InputError` for a refusal, or a `LimitError`. */
export function explore(program: Program, machine: Machine, options: ExploreOptions): Exploration {
  const { unroll, deadline, maxStates = MACHINE_LIMITS.states, stopAt } = options;
  const search = new Search(machine.reduced(program, unroll), deadline, maxStates);
  const isWanted = wantedBy(program, stopAt);
  const { filter, condition } = program;
  const mayLoop = hasLoops(program);
  const outcomes = new Map<string, Outcome>();
  const found = new RunProblems(() => machine.plain(program, unroll).program, program);
  let problemsLimit: string | undefined;
  const seen = { stop: false, end: false, passing: false, outcome: false, filteredOutcome: false };

  search.run(
    (end) => {
      const stops = mayLoop || found.arePossible ? stopsIn(found.program, end.ending) : [];
      const final = finalValuesOf(end.ending);
      const passes = !filter || (stops.length === 0 && isSatisfied(filter, final));
      found.note(end, stops, passes);
      if (stops.length > 0) return void (seen.stop = true);
      seen.end = true;
      seen.passing ||= passes;
      if (filter && isSatisfied(outcomeOf(condition), final))
        seen[passes ? "outcome" : "filteredOutcome"] = true;
      if (!passes || !isWanted(final)) return;
      const state = finalState(program, final);
      const key = stateKey(state);
      if (!outcomes.has(key)) outcomes.set(key, outcome(program, machine, unroll, state, end.keep()));
    },
    () => {
      const { statesVisited } = search;
      if (!stopAt || outcomes.size === 0 || statesVisited <= ALWAYS_SEARCHED_STATES) return false;
      if (mayLoop && found.boundedAt.length === 0) return false;
      if (!found.arePossible) return true;
      if (statesVisited < Math.min(STATES_FOR_PROBLEMS, maxStates)) return false;
      problemsLimit = `the machine stopped after ${statesVisited} states`;
      return true;
    },
  );
  const { boundedAt, problems } = found;
  const bounded = boundedAt.length > 0;
  return {
    outcomes: [...outcomes.values()],
    bounded,
    mapped: () => found.program,
    boundedAt,
    problems,
    problemsLimit,
    emptiedBy: seen.passing ? undefined : emptinessOf(seen, bounded),
    filterHidesOutcome: seen.filteredOutcome && !seen.outcome,
    statesVisited: search.statesVisited,
    ruleCounts: search.ruleCounts(),
  };
}

function emptinessOf(seen: { end: boolean; stop: boolean }, bounded: boolean): Emptiness {
  if (seen.end) return "filter";
  if (bounded) return "bound";
  return seen.stop ? "stop" : "model";
}

function outcome(
  program: Program,
  machine: Machine,
  unroll: number,
  state: FinalState,
  run: () => MachineRun,
): Outcome {
  return { state, run, trace: () => traceOf(machine.plain(program, unroll), run()) };
}

function wantedBy(program: Program, stopAt: ExploreOptions["stopAt"]): (final: FinalValues) => boolean {
  if (!stopAt) return () => true;
  const tracked = new Set(finalObservables(program).map(({ name }) => name));
  return (final) =>
    stopAt((observable) => {
      // A reduced search merges states that differ elsewhere, so any other value could be wrong.
      if (!tracked.has(observable.name)) throw new Error(`the program does not observe ${observable.name}`);
      return final(observable);
    });
}
