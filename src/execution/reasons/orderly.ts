import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { BaseRelations } from "../cat/base-relations.js";
import { Relation } from "../cat/relation.js";
import type { Execution } from "../execution.js";
import type { Replay } from "../replay.js";
import type { Cycle } from "./reason.js";

/**
 * Whether each address, or the given one, is coherent by itself (per-location SC), with no store in the middle
 * of an atomic.
 */
export function isOrderly(program: Program, execution: Execution, run: Replay, address?: Value): boolean {
  const base = new BaseRelations(program, execution, run);
  const [rf, co, fr, ext] = [
    base.relation("rf"),
    base.relation("co"),
    base.relation("fr"),
    base.relation("ext"),
  ];
  const poLoc = base.relation("po").combined(base.relation("loc"), "intersection");
  const orders = [rf, co, fr].reduce((all, relation) => all.combined(relation, "union"), poLoc);
  const intrusions = fr.combined(ext, "intersection").followedBy(co.combined(ext, "intersection"));
  const here = Relation.setOf(
    base.size,
    (id) => address === undefined || execution.events[id]?.address === address,
  );
  return (
    here.followedBy(orders).closure().isIrreflexive() &&
    here.followedBy(intrusions).combined(base.relation("rmw"), "intersection").isEmpty()
  );
}

/** The rule that a cycle breaks, if it stays within one address that is not orderly. `run` is its execution's. */
export function lapseOf(program: Program, { execution, steps }: Cycle, run: Replay): Cycle["lapse"] {
  const events = steps.flatMap(({ from }) => execution.events[from] ?? []);
  const [address, other] = new Set(events.flatMap((event) => event.address ?? []));
  if (address === undefined || other !== undefined || isOrderly(program, execution, run, address))
    return undefined;
  const closesPair = steps.some(
    ({ from, to, relation, inverted }) =>
      (relation === "reservation" || inverted) && run.reservations.get(from) === to,
  );
  const isAllCommunication = steps.every(({ relation }) => /^(rf|co|fr)[ie]?$/.test(relation));
  return closesPair || (isAllCommunication && events.some(({ kind }) => kind === "Rmw"))
    ? "atomicity"
    : "coherence";
}
