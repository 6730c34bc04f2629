import { shapesOf, sketchesOf } from "./enumerate.js";
import { sketchAt, sketches } from "./generate.js";
import type { Plan } from "../state/plan.js";
import type { Sketch } from "../../program/sketch.js";

/** A campaign's programs, by index. A random case is one program, and an exhaustive one is all of one shape. */
export interface Cases {
  readonly count: number;
  at(index: number): Sketch[];
}

export function casesOf(programs: Plan["programs"]): Cases {
  if (programs.kind === "random") {
    const arbitrary = sketches(programs.size);
    return { count: Infinity, at: (index) => [sketchAt(arbitrary, programs.seed, index)] };
  }
  const { smallest, largest } = programs;
  const shapes = Array.from({ length: largest - smallest + 1 }, (_, index) =>
    shapesOf(smallest + index),
  ).flat();
  return { count: shapes.length, at: (index) => sketchesOf(shapes[index]!) };
}
