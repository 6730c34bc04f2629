import type { Execution } from "../execution/execution.js";
import { InvalidExecution, replay, type Replayed } from "../execution/replay.js";
import { verifyExecution } from "../execution/verify.js";
import { NO_GUARANTEES } from "../models/guarantees.js";
import type { Model } from "../models/model.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import type { CodePlace, Emptiness } from "../program/ending.js";
import { isAccess } from "../program/instruction.js";
import { finalState, stateKey, type FinalState, type Program } from "../program/program.js";
import { mixedSizeCell, mixedSizePair, type Footprint } from "../program/refusals.js";
import type { Value } from "../program/value.js";
import { LIMITS } from "../text/limits.js";
import { FALSE, not, TRUE, type Literal } from "./circuit/circuit.js";
import { Encoding, type Bounds } from "./program/encoding.js";
import { encodeQuery, type Query } from "./model/query.js";
import { placesReached, survey, surveyAddresses, surveyFlags, type Survey } from "./problems.js";
import { printScript } from "./circuit/script.js";
import { placeOf } from "./program/events.js";
import { solve, type Solver } from "./z3/solver.js";
import { hasValue } from "./program/symbolic-value.js";
import { withZ3, type Z3 } from "./z3/z3.js";

/** An execution that has been checked against the program and the axioms, and the state that it ends in. */
export interface Witness extends Replayed {
  readonly state: FinalState;
}

export interface Found extends Survey {
  readonly witnesses: readonly Witness[];
  /** Why the list of states stops short, if it does. */
  readonly limit?: string;
  /** Why there is no final state at all, if there is none. */
  readonly emptiedBy?: Emptiness;
  /** There is no witness, but without the filter there would be one. */
  readonly filterHidesOutcome?: boolean;
}

/** A solver that holds the allowed executions that run to their end. */
interface Session {
  readonly query: Query;
  readonly solver: Solver;
  /** The final state passes the filter. */
  readonly passes: Literal;
  /** Reads off and checks the execution that the solver has just found. */
  readonly witness: () => Witness;
  /** For when there is no witness: whether there is no final state either, and why. */
  readonly emptiness: () => Emptiness | undefined;
}

/** In these functions `program` is the program as the model sees it (`pair`). */
export function findWitness(
  z3: Z3,
  program: Program,
  model: Model,
  bounds: Bounds,
  repeatable: boolean = true,
): Found {
  const outcome = outcomeOf(program.condition);
  return search(z3, program, model, bounds, repeatable, ({ query, solver, passes, witness, emptiness }) => {
    const hasOutcome = query.encoding.holds(outcome);
    if (
      !solver.checkThenPrefer([not(query.encoding.unfolding.loops), ...query.wishes], [passes, hasOutcome])
    ) {
      const filterHidesOutcome = passes !== TRUE && solver.check([hasOutcome]);
      return { witnesses: [], emptiedBy: emptiness(), filterHidesOutcome };
    }
    const found = witness();
    if (!isSatisfied(outcome, found.run.final)) throw new InvalidExecution("the witness lacks the outcome");
    return { witnesses: [found] };
  });
}

/** Only the flags with their data races, and the bad addresses, as far as they are wanted. */
export function findProblems(
  z3: Z3,
  program: Program,
  model: Model,
  bounds: Bounds,
  wanted: { flags: boolean; addresses: boolean },
): Pick<Survey, "flags" | "problems"> {
  const query = encodeQuery(program, model, bounds);
  const passes = query.encoding.passes();
  return solve(z3, query.encoding.circuit, (solver) => {
    const { flags = [], problems = [] } = wanted.flags ? surveyFlags(query, model, solver, passes) : {};
    const strays = wanted.addresses ? surveyAddresses(query, model, solver, passes) : [];
    return { flags, problems: [...problems, ...strays] };
  });
}

/** Only the places, among those wanted, at which the bound cuts off some execution. With no model, any candidate counts. */
export function findBoundsReached(
  z3: Z3,
  program: Program,
  model: Model | undefined,
  bounds: Bounds,
  isWanted: (place: CodePlace) => boolean,
): CodePlace[] {
  const { circuit, unfolding } = model
    ? encodeQuery(program, model, bounds).encoding
    : new Encoding(program, NO_GUARANTEES, bounds);
  const wanted = unfolding.stops.filter((stop) => stop.cause === "bound" && isWanted(placeOf(stop)));
  return solve(z3, circuit, (solver) => placesReached(circuit, solver, wanted), false);
}

/** One witness for each final state. */
export function findOutcomes(z3: Z3, program: Program, model: Model, bounds: Bounds): Found {
  return search(
    z3,
    program,
    model,
    bounds,
    false,
    ({ query: { encoding }, solver, passes, witness, emptiness }) => {
      const { circuit } = encoding;
      const filtersOutcome =
        passes !== TRUE && solver.check([not(passes), encoding.holds(outcomeOf(program.condition))]);
      const finals = program.observed.map((observable) => encoding.finalValue(observable));
      const unlistedValues = finals.map((final) => (final instanceof Map ? undefined : new Set<Value>()));
      const witnesses = new Map<string, Witness>();
      let limit: string | undefined;
      while (!limit && solver.check([passes])) {
        const found = witness();
        const key = stateKey(found.state);
        if (witnesses.has(key))
          throw new InvalidExecution("the solver and the threads disagree on a final state");
        witnesses.set(key, found);
        circuit.require(found.state.map((value, index) => not(hasValue(circuit, finals[index]!, value))));
        const endless = unlistedValues.findIndex(
          (seen, index) => seen && seen.add(found.state[index]!).size > LIMITS.unlistedValues,
        );
        if (endless >= 0) {
          limit = `${program.observed[endless]!.name} passes the limit of ${LIMITS.unlistedValues} values; they may come out of thin air`;
        } else if (witnesses.size > LIMITS.finalStates)
          limit = `there are more than the limit of ${LIMITS.finalStates} final states`;
      }
      const listed = [...witnesses.values()];
      const hasOutcome = ({ run }: Witness): boolean => isSatisfied(outcomeOf(program.condition), run.final);
      return {
        witnesses: listed,
        limit,
        emptiedBy: listed.length === 0 ? emptiness() : undefined,
        filterHidesOutcome: filtersOutcome && !limit && !listed.some(hasOutcome),
      };
    },
  );
}

/** A script that is satisfiable exactly if the outcome is allowed. Z3 is needed only to rule out a refusal. */
export async function queryScript(
  program: Program,
  model: Model,
  bounds: Bounds,
  heading: string,
): Promise<string> {
  const { deadline } = bounds;
  const { encoding } = deadline.enforce(() => encodeQuery(program, model, bounds));
  const { circuit } = encoding;
  if (deadline.enforce(() => encoding.refusal()) !== FALSE)
    await withZ3((z3) =>
      deadline.enforce(() => search(z3, program, model, bounds, true, () => ({ witnesses: [] }))),
    );
  circuit.statements.unshift({ kind: "comment", text: () => heading });
  if (encoding.unfolding.stopsFor("bound") !== FALSE)
    circuit.comment(() => `Runs that pass --unroll ${bounds.unroll} are left out.`);
  if (encoding.unfolding.cut !== FALSE) circuit.comment(() => "If no run ends, unsat says nothing.");
  circuit.comment(() => "The question: every thread runs to its end, and the final state has the outcome.");
  return deadline.enforce(() => {
    circuit.require([encoding.counts()]);
    circuit.require([encoding.holds(outcomeOf(program.condition))]);
    return printScript(circuit);
  });
}

function search(
  z3: Z3,
  program: Program,
  model: Model,
  bounds: Bounds,
  repeatable: boolean,
  collect: (session: Session) => Omit<Found, keyof Survey>,
): Found {
  const query = encodeQuery(program, model, bounds);
  const { encoding } = query;
  const refusal = encoding.refusal();
  const passes = encoding.passes();
  return solve(
    z3,
    encoding.circuit,
    (solver) => {
      solver.settleDoubts();
      if (solver.check([refusal])) refuse(program, query.executionOf(solver), bounds.unroll);
      const { cut } = encoding.unfolding;
      const surveyed = survey(query, model, solver, passes);
      encoding.circuit.require([not(cut)]);
      const witness = (): Witness => {
        const execution = query.executionOf(solver);
        const run = verifyExecution(program, model, execution, bounds.unroll);
        if (run.cut || (program.filter && !isSatisfied(program.filter, run.final))) {
          throw new InvalidExecution("the witness is cut off or filtered out");
        }
        return { execution, run, state: finalState(program, run.final) };
      };
      const emptiness = (): Emptiness | undefined => {
        // A table allows every plain interleaving, so only a stop or the filter can leave it nothing.
        if (model.kind === "table" && cut === FALSE && passes === TRUE) return undefined;
        if (solver.check([passes])) return void witness();
        return solver.check() ? "filter" : surveyed.bounded ? "bound" : cut !== FALSE ? "stop" : "model";
      };
      return { ...collect({ query, solver, passes, witness, emptiness }), ...surveyed };
    },
    repeatable,
  );
}

/** Throws the error that names what is meaningless in the execution. */
function refuse(program: Program, execution: Execution, unroll: number): never {
  replay(program, execution, unroll);
  const footprints: Footprint[] = [];
  for (const event of execution.events) {
    const instruction = program.threads[event.thread]!.code[event.instruction]!;
    if (isAccess(instruction)) footprints.push({ instruction, address: event.address! });
  }
  footprints.forEach((footprint, index) => {
    for (const earlier of footprints.slice(0, index)) {
      const error = mixedSizePair(program, earlier, footprint);
      if (error) throw error;
    }
  });
  for (const footprint of footprints) {
    const error = mixedSizeCell(program, footprint);
    if (error) throw error;
  }
  throw new InvalidExecution("the solver found a fault that the threads do not have");
}
