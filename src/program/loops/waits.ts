import { registersIn, type Expression } from "../expression.js";
import { isAccess, registersRead, targetOf, type Instruction } from "../instruction.js";
import type { Program } from "../program.js";
import { successorsOf } from "./shape.js";

const MOST_VISITS_FOR_A_READ = 2000;

/** A path from a read, on which no branch has depended on it yet. */
interface Visit {
  readonly pc: number;
  /** The registers that depend on the read. */
  readonly carriers: readonly string[];
  /** The read has had a say in which events there are. */
  readonly hasShaped: boolean;
}

/**
 * Whether each write depends on the earlier reads that have a say in the events before it: in which there are, where
 * they go, or whether they write. Any other read could change its value and leave those events as they are.
 * With `allReads`, whether it depends on every earlier read.
 */
export function writesWaitForReads({ controlEndsAtJoin, threads }: Program, allReads: boolean): boolean {
  return (
    !controlEndsAtJoin && threads.every(({ code }) => code.every((_, pc) => isAwaited(code, pc, allReads)))
  );
}

function isAwaited(code: readonly Instruction[], start: number, allReads: boolean): boolean {
  const read = code[start]!;
  if (read.kind !== "load" && read.kind !== "rmw") return true;
  const first: Visit = {
    pc: start + 1,
    carriers: read.target === undefined ? [] : [read.target],
    hasShaped: allReads || conditionOf(read) !== undefined,
  };
  const visits = new Map([[JSON.stringify(first), first]]);
  for (const visit of visits.values()) {
    const next = stepsFrom(code, visit);
    if (!next || visits.size > MOST_VISITS_FOR_A_READ) return false;
    for (const later of next) visits.set(JSON.stringify(later), later);
  }
  return true;
}

/** Nothing if a write may not wait. */
function stepsFrom(code: readonly Instruction[], { pc, carriers, hasShaped }: Visit): Visit[] | undefined {
  const at = code[pc];
  if (!at) return [];
  const depends = (expression?: Expression): boolean =>
    expression !== undefined && registersIn(expression).some((name) => carriers.includes(name));
  const isDependent = registersRead(at).some((name) => carriers.includes(name));
  // The result of a conditional instruction does not depend on its condition, and a model may ignore a pick.
  if (isDependent && at.kind === "jump") return at.controls ? undefined : [];
  if (isDependent && at.kind === "assign" && at.isPick) return undefined;
  if (hasShaped && !isDependent && isAccess(at) && at.kind !== "load") return undefined;

  const target = targetOf(at);
  const others = carriers.filter((name) => name !== target);
  const carries = isAccess(at) ? at.kind !== "storeConditional" && depends(at.address) : isDependent;
  const after = {
    carriers: carries && target !== undefined ? [...others, target].sort() : others,
    hasShaped: hasShaped || (isAccess(at) && (depends(at.address) || depends(conditionOf(at)))),
  };
  // A `mayFail` that goes on sets nothing.
  return successorsOf(code, pc).map((next, index) =>
    at.kind === "mayFail" && index === 0 ? { pc: next, carriers, hasShaped } : { pc: next, ...after },
  );
}

function conditionOf(at: Instruction): Expression | undefined {
  return at.kind === "rmw" ? at.condition : undefined;
}
