import { checkBy } from "../questions/check.js";
import { parseLitmus } from "../questions/options.js";
import type { CheckResult } from "../questions/results.js";
import { viewState } from "../questions/views.js";
import type { Examiner } from "./examiner.js";
import { sketchAt, sketches } from "./generate.js";
import { shrink } from "./shrink.js";
import { sizeOf, type Sketch } from "./sketch.js";
import { litmusText } from "./write-wmm.js";

export interface Counterexample {
  /** A whole litmus file, whose outcome one side allows and the other forbids. */
  readonly litmus: string;
  readonly instructions: number;
  readonly allowedBy: string;
  /** Absent if both allow it, but a construction of the proof fails on it. */
  readonly forbiddenBy?: string;
  readonly problem?: string;
  /** What `check` says of the file on the side that allows it, with the witness or the trace. */
  readonly evidence: CheckResult;
}

/** Two threads with every fence that they can use. */
const TWO_THREADS = { threads: 2, instructions: 8, addresses: 2 };
const TRIES_AT_TWO_THREADS = 400;

/** Shrinks a counterexample. A long cycle may have no smaller neighbour, so short ones are tried afresh too. */
export function minimise(examiner: Examiner, found: Sketch): Sketch {
  const fails = (sketch: Sketch): boolean => examiner.differenceIn(sketch) !== undefined;
  const shrunk = shrink(found, fails);
  if (sizeOf(shrunk) <= TWO_THREADS.instructions) return shrunk;
  const arbitrary = sketches(TWO_THREADS);
  for (let index = 0; index < TRIES_AT_TWO_THREADS; index++) {
    const sketch = sketchAt(arbitrary, 0, index);
    if (fails(sketch)) return shrink(sketch, fails);
  }
  return shrunk;
}

export async function counterexampleOf(examiner: Examiner, sketch: Sketch): Promise<Counterexample> {
  const difference = examiner.differenceIn(sketch);
  if (!difference) throw new Error("a counterexample does not fail when it is run again");
  const { program, state, allowedBy, forbiddenBy, problem } = difference;
  const condition = Object.entries(viewState(program, state)).map(([name, value]) => `${name}=${value}`);
  const description = problem ?? `Allowed by ${allowedBy.title}, forbidden by ${forbiddenBy!.title}`;
  const litmus = litmusText(
    examiner.trial.write(sketch),
    "counterexample",
    description,
    condition.join(" /\\ ") || "true",
  );

  const test = parseLitmus(litmus, "counterexample");
  const { judge, prepare } = allowedBy;
  const evidence = await checkBy(judge, { ...test, ...prepare?.(test) }, examiner.options);
  const instructions =
    test.dialect === "WMM" ? test.threads.reduce((sum, { code }) => sum + code.length, 0) : sizeOf(sketch);
  return {
    litmus,
    instructions,
    allowedBy: allowedBy.title,
    forbiddenBy: forbiddenBy?.title,
    problem,
    evidence,
  };
}
