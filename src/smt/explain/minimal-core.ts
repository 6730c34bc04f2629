import type { Literal } from "../circuit/circuit.js";
import type { Solver } from "../z3/solver.js";

/**
 * A subset of `candidates` that cannot hold with `fixed`, and from which none can be dropped. Nothing if all
 * can hold. `onNeeded` sees the assignment that shows a member to be needed, and may name others that it shows.
 */
export function minimalCore(
  solver: Solver,
  fixed: readonly Literal[],
  candidates: readonly Literal[],
  onNeeded: (member: Literal, core: readonly Literal[]) => readonly Literal[] = () => [],
): Literal[] | undefined {
  if (solver.check([...fixed, ...candidates])) return undefined;
  let core = solver.core(candidates);
  const needed = new Set<Literal>();
  for (let member; (member = core.find((literal) => !needed.has(literal))) !== undefined;) {
    const dropped: Literal = member;
    const rest = core.filter((literal) => literal !== dropped);
    if (solver.check([...fixed, ...rest]))
      for (const shown of [dropped, ...onNeeded(dropped, core)]) needed.add(shown);
    else core = solver.core(rest);
  }
  return core;
}
