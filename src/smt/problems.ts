import { confirmProblem, raceIn, type Problem } from "../execution/problems.js";
import { InvalidExecution, type Replayed } from "../execution/replay.js";
import { evaluatorOf, verifyExecution } from "../execution/verify.js";
import { isRaceFlag, type CatModel } from "../models/cat/cat-model.js";
import { allowsPrefixes } from "../models/cat/prefixes.js";
import type { Model } from "../models/model.js";
import { isBadAddress, sourceKey, type CodePlace } from "../program/ending.js";
import { isAccess } from "../program/instruction.js";
import { addressValue, numberValue } from "../program/value.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "./circuit/circuit.js";
import { forEachEntry } from "./model/cat/matrices.js";
import type { Query } from "./model/query.js";
import type { Encoding } from "./program/encoding.js";
import { placeOf, type PossibleEvent, type PossibleStop } from "./program/events.js";
import { apply, certain, hasValue } from "./program/symbolic-value.js";
import type { Solver } from "./z3/solver.js";

/** What the allowed executions show besides their final states. Here a thread need not run to its end. */
export interface Survey {
  /** The loop bound cuts off some execution that the model allows. */
  readonly bounded: boolean;
  /** Where it does. */
  readonly boundedAt: readonly CodePlace[];
  /** Where it might, going by the code alone. */
  readonly mayBeBoundedAt: readonly CodePlace[];
  /** The flags that some allowed execution raises. */
  readonly flags: readonly string[];
  /** One data race and one hang at most, and one of the others for each place in the source. */
  readonly problems: readonly Problem[];
  /** The accesses that the model's definition of a race does not clear at a glance. */
  readonly mayRace: readonly CodePlace[];
  /** The accesses that may have a bad address, going by the values that they can be given. */
  readonly mayStray: readonly CodePlace[];
}

/** The solver must not yet have been told that every thread ends. `passes` is the filter. */
export function survey(query: Query, model: Model, solver: Solver, passes: Literal): Survey {
  const surveyor = new Surveyor(query, model, solver, passes);
  const boundedAt = boundsReached(query.encoding, model, solver);
  const { problems: races, ...flagged } = surveyFlags(query, model, solver, passes);
  const problems = [
    ...surveyor.failures("assertion"),
    ...races,
    ...surveyor.failures("bad-address"),
    ...surveyor.hang(),
  ];
  const mayBeBoundedAt = query.encoding.unfolding.stops.filter(({ cause }) => cause === "bound").map(placeOf);
  const mayStray = surveyor.strayings().map(placeOf);
  return { bounded: boundedAt.length > 0, boundedAt, mayBeBoundedAt, mayStray, problems, ...flagged };
}

export function surveyAddresses(query: Query, model: Model, solver: Solver, passes: Literal): Problem[] {
  return new Surveyor(query, model, solver, passes).failures("bad-address");
}

function boundsReached({ circuit, unfolding }: Encoding, model: Model, solver: Solver): CodePlace[] {
  const bounds = unfolding.stops.filter(({ cause }) => cause === "bound");
  const mayRejectCutRun = bounds.length > 0 && model.kind === "cat" && !allowsPrefixes(model);
  return mayRejectCutRun ? bounds.map(placeOf) : placesReached(circuit, solver, bounds);
}

/** One copy of an instruction, and when a run comes to it. */
type Visit = Pick<PossibleStop, "thread" | "pc" | "literal">;

export function placesReached(circuit: Circuit, solver: Solver, visits: readonly Visit[]): CodePlace[] {
  let open = visits;
  while (solver.check([circuit.any(open.map(({ literal }) => literal))])) {
    const reached = open.filter(({ literal }) => solver.isTrue(literal));
    open = open.filter(
      ({ thread, pc }) => !reached.some((visit) => visit.thread === thread && visit.pc === pc),
    );
  }
  return visits.filter((visit) => !open.includes(visit)).map(placeOf);
}

type Flagged = Pick<Survey, "flags" | "problems" | "mayRace">;

export function surveyFlags(query: Query, model: Model, solver: Solver, passes: Literal): Flagged {
  if (model.kind === "table") return { flags: [], problems: [], mayRace: [] };
  return new Surveyor(query, model, solver, passes).flags(model);
}

class Surveyor {
  private readonly encoding: Encoding;
  /** A filter speaks of final states, so under one only a run that ends can count. */
  private readonly counts: Literal;
  /** Every thread ends, and the final state passes the filter. */
  private readonly ends: Literal[];
  private knownStrayings: Visit[] | undefined;

  constructor(
    private readonly query: Query,
    private readonly model: Model,
    private readonly solver: Solver,
    passes: Literal,
  ) {
    const { circuit, unfolding } = (this.encoding = query.encoding);
    this.ends = [not(unfolding.cut), passes];
    this.counts = passes === TRUE ? TRUE : circuit.all(this.ends);
  }

  flags(model: CatModel): Flagged {
    const { program, unfolding } = this.encoding;
    const [flags, races, suspects] = [new Set<string>(), [] as Problem[], new Set<number>()];
    for (const [flag, literal] of this.query.flags) {
      const isRace = isRaceFlag(model, flag);
      if (isRace) forEachEntry(this.query.pairs(flag), (from, to) => void suspects.add(from).add(to));
      const found = this.witness(isRace ? [this.counts, literal] : [...this.ends, literal]);
      if (!found) continue;
      const { execution, run } = found;
      if (!evaluatorOf(program, model, execution, run).holds(flag))
        throw new InvalidExecution(`the witness does not raise the flag ${flag.name}`);
      flags.add(flag.name);
      const race = isRace && raceIn(program, model, flag, execution, run);
      if (race) races.push(race);
    }
    const mayRace = unfolding.events.filter(({ id }) => suspects.has(id)).map(placeOf);
    return { flags: [...flags], problems: races.slice(0, 1), mayRace };
  }

  /** One problem for each place in the source, however many threads or calls run it. */
  failures(kind: "assertion" | "bad-address"): Problem[] {
    const { circuit, unfolding, program } = this.encoding;
    const sourceOf = (visit: Visit): string => sourceKey(program, placeOf(visit));
    let open = [
      ...unfolding.stops.filter(({ cause }) => cause === kind),
      ...(kind === "bad-address" ? this.strayings() : []),
    ];
    const problems: Problem[] = [];
    for (let found; (found = this.witness([circuit.any(open.map(({ literal }) => literal))]));) {
      const failed = open.find(({ literal }) => this.solver.isTrue(literal))!;
      problems.push(confirmProblem(program, found.execution, found.run, kind, placeOf(failed)));
      open = open.filter((other) => sourceOf(other) !== sourceOf(failed));
    }
    return problems;
  }

  /** The accesses that may go to a bad address, each with when it does so in a run that counts. */
  strayings(): Visit[] {
    const { circuit, unfolding, program } = this.encoding;
    if (!program.hasNull && !program.extents) return [];
    return (this.knownStrayings ??= unfolding.events
      .map((event) => ({ ...event, literal: this.strays(event) }))
      .filter(({ literal }) => literal !== FALSE)
      .map((visit) => ({ ...visit, literal: circuit.and(this.counts, visit.literal) })));
  }

  /** Each load of a waiting round reads the last store, but for those of such rounds, which change nothing. */
  hang(): Problem[] {
    const { circuit, unfolding, communication } = this.encoding;
    const waits = unfolding.stops.filter(({ cause }) => cause === "wait");
    if (waits.length === 0) return [];
    const inLastRound = unfolding.events.map(({ id }) =>
      circuit.any(waits.map(({ literal, round }) => circuit.and(literal, round.get(id) ?? FALSE))),
    );
    const stale = communication.loads
      .filter(({ id }) => inLastRound[id] !== FALSE)
      .flatMap((load) =>
        Array.from(communication.fromReads(load), ([store, overwrites]) =>
          circuit.all([inLastRound[load.id]!, overwrites, not(inLastRound[store]!)]),
        ),
      );
    const found = this.witness([
      unfolding.stopsFor("wait"),
      not(unfolding.stopsFor("assertion", "bad-address", "retry", "bound")),
      not(circuit.any(stale)),
    ]);
    return found ? [confirmProblem(this.encoding.program, found.execution, found.run, "hang")] : [];
  }

  /** When the event is an access to a bad address. */
  private strays({ instruction, address, executed }: PossibleEvent): Literal {
    if (!isAccess(instruction)) return FALSE;
    const { circuit, values, program } = this.encoding;
    const { width = 1 } = instruction;
    const symbolic = values.of(address!);
    if (symbolic instanceof Map) {
      const bad = [...symbolic].filter(([value]) => isBadAddress(program, value, width));
      return circuit.and(executed, circuit.any(bad.map(([, literal]) => literal)));
    }
    const outside = Array.from(program.extents ?? [], ([location, extent]) => {
      const offset = apply(circuit, "sub", symbolic, certain(addressValue(location))).value;
      const starts = certain(numberValue(Math.max(0, extent - width + 1)));
      const isInside = hasValue(circuit, apply(circuit, "ltu", offset, starts).value, 1n);
      return circuit.and(symbolic.locations.get(location) ?? FALSE, not(isInside));
    });
    const isNumber = program.hasNull ? not(circuit.any([...symbolic.locations.values()])) : FALSE;
    return circuit.and(executed, circuit.any([isNumber, ...outside]));
  }

  /** A checked execution in which the literals hold, and in which the other threads end if they can. */
  private witness(literals: readonly Literal[]): Replayed | undefined {
    const { program, bounds, unfolding } = this.encoding;
    const wishes = [not(unfolding.stopsFor("bound", "retry")), not(unfolding.loops), not(unfolding.cut)];
    if (!this.solver.checkThenPrefer(wishes, literals)) return undefined;
    const execution = this.query.executionOf(this.solver);
    return { execution, run: verifyExecution(program, this.model, execution, bounds.unroll) };
  }
}
