import { FALSE, not, TRUE, type Circuit, type Literal } from "../../circuit/circuit.js";
import type { Matrix } from "./base-matrices.js";

/** By the algorithm of Floyd and Warshall, which takes a gate for every three events. */
export function exactClosure(circuit: Circuit, steps: Matrix): Matrix {
  const rows = steps.map((row) => new Map(row));
  rows.forEach((onward, via) => {
    if (onward.size === 0) return;
    rows.forEach((row, from) => {
      const reaches = from === via ? FALSE : (row.get(via) ?? FALSE);
      if (reaches === FALSE) return;
      for (const [to, continues] of onward) {
        circuit.grow();
        const known = row.get(to) ?? FALSE;
        if (to !== via && known !== TRUE) row.set(to, circuit.or(known, circuit.and(reaches, continues)));
      }
    });
  });
  return rows;
}

/**
 * The closure, or more if the solver likes. That will do where more pairs can only make a check harder to meet, and it
 * takes only a variable for every two events.
 */
export function closureOrMore(circuit: Circuit, steps: Matrix): Matrix {
  const needed = withoutShortcuts(circuit, steps);
  return steps.map((direct, from) => {
    const certain = reachedFrom(steps, from, (literal) => literal === TRUE);
    const reached = [...reachedFrom(needed, from, () => true)];
    // Where no path says more than the direct step does, as in program order, that step is the answer.
    const row = new Map(reached.map((to) => [to, certain.has(to) ? TRUE : direct.get(to)]));
    const open = new Set(reached.filter((to) => row.get(to) === undefined));
    const own = (to: number): Literal => (open.has(to) ? TRUE : row.get(to)!);
    for (let size = -1; size < open.size;) {
      size = open.size;
      for (const via of reached) {
        for (const [to, step] of needed[via]!) {
          circuit.grow();
          if (!open.has(to) && !circuit.implies([own(via), step], own(to))) open.add(to);
        }
      }
    }
    for (const to of open) row.set(to, circuit.variable());
    for (const [to, step] of direct) if (open.has(to)) circuit.require([not(step), row.get(to)!]);
    for (const via of reached)
      for (const [to, step] of needed[via]!)
        if (open.has(to) && to !== via) circuit.require([not(row.get(via)!), not(step), row.get(to)!]);
    return row as Map<number, Literal>;
  });
}

/** Leaves out each step from which two shorter ones follow. Shorter is by ids, so that no two steps stand in for each other. */
function withoutShortcuts(circuit: Circuit, steps: Matrix): Matrix {
  return steps.map((row, from) => {
    const isShortcut = (to: number, literal: Literal): boolean => {
      for (let via = to - 1; via > from; via--) {
        const [first, second] = [row.get(via), steps[via]!.get(to)];
        if (first && second && circuit.implies([literal], first) && circuit.implies([literal], second))
          return true;
      }
      return false;
    };
    return new Map([...row].filter(([to, literal]) => !isShortcut(to, literal)));
  });
}

function reachedFrom(steps: Matrix, start: number, follows: (literal: Literal) => boolean): Set<number> {
  const reached = new Set<number>();
  const leave = (from: number): void =>
    steps[from]!.forEach((literal, to) => follows(literal) && reached.add(to));
  leave(start);
  for (const via of reached) leave(via);
  return reached;
}
