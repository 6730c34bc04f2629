import { architectureOf } from "../../arch/architectures.js";
import { host } from "../../host/host.js";
import type { Machine } from "../../machines/common/machine.js";
import { checkBy, type CheckOptions } from "../../questions/check.js";
import { parseLitmus, type Judge, type LitmusTest } from "../../questions/options.js";
import type { CheckResult } from "../../questions/results.js";
import { resultOf, stoppedAt } from "../../questions/verdict.js";
import { messageOf } from "../../text/errors.js";
import type { Difference } from "./difference.js";
import { Examiner } from "./examiner.js";
import { sketchAt, sketches } from "../programs/generate.js";
import type { Prepared, Stretch } from "../run/job.js";
import type { Plan } from "../state/plan.js";
import { shrink } from "../programs/shrink.js";
import { sizeOf, type Sketch } from "../../program/sketch.js";
import { allSides } from "./trial.js";

export interface Counterexample {
  /** A whole litmus file, whose outcome one side allows and the other forbids, unless there is a `problem`. */
  readonly litmus: string;
  readonly instructions: number;
  readonly allowedBy: string;
  /** Absent if there is a `problem`. */
  readonly forbiddenBy?: string;
  /** A witness or a run of `allowedBy` fails its check, or a construction of the proof fails. */
  readonly problem?: string;
  /** What `check` says of the file on the side that allows it, with the witness or the trace. For a simulated core, what its model says. */
  readonly evidence: CheckResult;
}

interface Refutation {
  readonly sketch: Sketch;
  readonly difference: Difference;
}

/** Large enough for a cycle through two threads, with two fences in each. */
const TWO_THREADS = { threads: 2, instructions: 8, addresses: 2 };
const TRIES_AT_TWO_THREADS = 400;

/** The counterexample at which a stretch stopped. The signal ends the shrinking where it has got to. */
export async function shrunk(
  { trial, cases }: Prepared,
  { programs, limits }: Plan,
  stretch: Stretch,
  signal?: AbortSignal,
): Promise<Counterexample> {
  const [index, program] = stretch.refutedAt!;
  const found = { sketch: cases.at(index)[program]!, difference: stretch.difference! };
  // An exhaustive search goes smallest first, so what it finds needs no shrinking.
  const { sketch, difference } =
    programs.kind === "random" ? await minimise(new Examiner(trial, limits), found, signal) : found;
  const { litmus, allowedBy, forbiddenBy, problem } = difference;
  const sides = allSides(trial);
  const { title, judge, prepare, keepRounds, isSampled } = sides[allowedBy]!;
  const test = parseLitmus(litmus, "counterexample");
  return {
    litmus,
    instructions: architectureOf(test).assembly
      ? test.threads.reduce((sum, { code }) => sum + code.length, 0)
      : sizeOf(sketch),
    allowedBy: title,
    forbiddenBy: forbiddenBy === undefined ? undefined : sides[forbiddenBy]!.title,
    problem,
    evidence: await evidenceOf(
      judge,
      { ...test, ...prepare?.(test) },
      { ...limits, keepRounds, explain: isSampled === true },
    ),
  };
}

/** Shrinking may get stuck on a cycle through many threads, so new programs of two threads are tried too. */
async function minimise(examiner: Examiner, found: Refutation, signal?: AbortSignal): Promise<Refutation> {
  let smallest = found;
  const fails = async (sketch: Sketch): Promise<boolean> => {
    // Lets Ctrl-C be handled.
    await host().nextTurn();
    const difference = signal?.aborted ? undefined : await examiner.differenceOn(sketch);
    if (difference) smallest = { sketch, difference };
    return difference !== undefined;
  };
  await shrink(found.sketch, fails);
  const arbitrary = sketches(TWO_THREADS);
  const isLong = (): boolean => sizeOf(smallest.sketch) > TWO_THREADS.instructions;
  for (let index = 0; index < TRIES_AT_TWO_THREADS && isLong(); index++) {
    const sketch = sketchAt(arbitrary, 0, index);
    if (await fails(sketch)) await shrink(sketch, fails);
  }
  return smallest;
}

/** The side may be the faulty one. If `check` fails on it, the counterexample is reported without evidence. */
async function evidenceOf(
  judge: Judge,
  test: LitmusTest,
  limits: Plan["limits"] & Pick<CheckOptions, "keepRounds" | "explain">,
): Promise<CheckResult> {
  const ask = (asked: Judge): Promise<CheckResult> => checkBy(asked, test, limits);
  try {
    return await ask(judge).catch((error: unknown) => {
      if (judge.engine === "smt") throw error;
      return ask({ ...judge, machine: withoutModel(judge.machine) });
    });
  } catch (error) {
    return resultOf(test, judge, stoppedAt(messageOf(error)), limits.unroll);
  }
}

/** `check` shows such a machine's trace without putting it through any axioms. */
function withoutModel(machine: Machine): Machine {
  return {
    name: machine.name,
    plain: machine.plain.bind(machine),
    reduced: machine.reduced.bind(machine),
  };
}
