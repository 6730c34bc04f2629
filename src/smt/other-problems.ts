import { raceIn, type Problem } from "../execution/problems.js";
import { isRaceFlag } from "../models/cat/cat-model.js";
import type { Model } from "../models/model.js";
import type { CodePlace } from "../program/ending.js";
import type { Program } from "../program/program.js";
import { TRUE } from "./circuit/circuit.js";
import { encodeQuery } from "./model/query.js";
import { survey, surveyFlags } from "./problems.js";
import type { Bounds } from "./program/encoding.js";
import { placeOf } from "./program/events.js";
import { solve } from "./z3/solver.js";
import type { Z3 } from "./z3/z3.js";

// A survey gives one race and one hang. These find one whose places count, for a caller that knows of some already.

type Counts = (sites: readonly CodePlace[]) => boolean;

export function findOtherRace(
  z3: Z3,
  program: Program,
  model: Model,
  bounds: Bounds,
  counts: Counts,
): Problem | undefined {
  if (model.kind === "table") return undefined;
  const query = encodeQuery(program, model, bounds);
  const { circuit, unfolding } = query.encoding;
  const events = new Map(unfolding.events.map((event) => [event.id, placeOf(event)]));
  const passes = query.encoding.passes();
  const narrowed = [...query.flags]
    .filter(([flag]) => isRaceFlag(model, flag))
    .map(([flag, isRaised]) => {
      const pairs = query
        .pairs(flag)
        .flatMap((row, from) =>
          [...row].filter(
            ([to]) => events.has(from) && events.has(to) && counts([events.get(from)!, events.get(to)!]),
          ),
        );
      return [flag, circuit.and(isRaised, circuit.any(pairs.map(([, literal]) => literal)))] as const;
    });
  const flags = new Map(narrowed);
  const [found] = solve(z3, circuit, (solver) =>
    surveyFlags({ ...query, flags }, model, solver, passes),
  ).problems;
  return (
    found &&
    narrowed.flatMap(([flag]) => raceIn(program, model, flag, found.execution, found.run, counts) ?? [])[0]
  );
}

export function findOtherHang(
  z3: Z3,
  program: Program,
  model: Model,
  bounds: Bounds,
  counts: Counts,
): Problem | undefined {
  const query = encodeQuery(program, model, bounds);
  const { circuit, unfolding } = query.encoding;
  const waits = unfolding.stops.filter((stop) => stop.cause === "wait" && counts([placeOf(stop)]));
  circuit.require(waits.map(({ literal }) => literal));
  const { problems } = solve(z3, circuit, (solver) =>
    survey({ ...query, flags: new Map() }, model, solver, TRUE),
  );
  return problems.find(({ kind }) => kind === "hang");
}
