import { printLitmus } from "../litmus/print.js";
import { withOutcome } from "../litmus/read.js";
import { loadCMapping } from "../models/c-mapping-file.js";
import { compileC } from "../models/c-mapping.js";
import { loadModel } from "../models/load.js";
import { judgesSource, programUnder, type Model } from "../models/model.js";
import type { Proposition } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { smallestSufficient } from "../repair/hitting-set.js";
import {
  fenceText,
  inProgramOrder,
  placementsIn,
  vocabularyOf,
  withFences,
  type Placement,
} from "../repair/placements.js";
import { findOutcomes, findWitness } from "../smt/search.js";
import { loadZ3, type Z3 } from "../smt/z3.js";
import { InputError, LimitError } from "../text/errors.js";
import { plural } from "../text/words.js";
import type { EncodeOptions } from "./encode.js";
import { limitsFrom, modelFrom, parseLitmus, type Limits, type LitmusTest } from "./options.js";
import type { Site } from "./results.js";
import { unlessLimited } from "./verdict.js";
import { siteOf } from "./views.js";

export interface FenceOptions extends EncodeOptions {
  /** Forbid every final state that SC forbids, in place of the test's outcome. */
  readonly sc?: boolean;
}

export interface FenceResult {
  readonly file: string;
  readonly test: string;
  readonly model: string;
  /** `impossible` if no placement will do, and `unknown` at a limit. */
  readonly status: "repaired" | "impossible" | "unknown";
  readonly summary: string;
  /** The fences added, each with the instruction that it stands before. */
  readonly fences?: readonly { readonly fence: string; readonly before: Site }[];
  /** The test with them in it. */
  readonly litmus?: string;
  /** The loop bound cuts off some execution of the repaired test. */
  readonly bounded?: boolean;
}

type Repair = Omit<FenceResult, "file" | "test" | "model">;

/** The fewest fences of the model that forbid the outcome. A C test is compiled first. */
export async function fences(test: LitmusTest, options: FenceOptions = {}): Promise<FenceResult> {
  const model = modelFrom(options.model);
  if (judgesSource(model))
    throw new InputError(`${model.name} is a model of C, and fences are placed for a hardware model`);
  if (options.sc && options.outcome !== undefined)
    throw new InputError("--sc is about every outcome, so it cannot go with --outcome");
  const asked = options.outcome === undefined ? test : withOutcome(test, options.outcome);
  const program = asked.dialect === "C" ? compileC(asked, loadCMapping()) : asked;
  const z3 = await loadZ3();
  const limits = limitsFrom(options);
  const found = unlessLimited(
    () => repair(z3, program, model, options.sc ?? false, limits),
    (limit): Repair => ({ status: "unknown", summary: `The search for fences stopped: ${limit}.` }),
  );
  return { file: test.file, test: test.name, model: model.name, ...found };
}

function repair(z3: Z3, program: Program, model: Model, onlySc: boolean, limits: Limits): Repair {
  const sc = loadModel("sc");
  const condition = onlySc
    ? ({ quantifier: "forall", proposition: statesUnder(z3, program, sc, limits) } as const)
    : program.condition;
  const search = (candidate: Program, judge: Model = model): ReturnType<typeof findWitness> =>
    findWitness(z3, programUnder({ ...candidate, condition }, judge), judge, limits, false);
  const suffices = (placements: readonly Placement[]): boolean =>
    search(withFences(program, placements)).witnesses.length === 0;

  const vocabulary = vocabularyOf(program, model);
  const candidates = placementsIn(program, vocabulary.fences);
  if (!suffices(candidates)) {
    const why =
      search(program, sc).witnesses.length > 0
        ? "SC allows the outcome"
        : `${model.name} allows ${onlySc ? "a non-SC" : "the"} outcome even with a fence at every place`;
    return { status: "impossible", summary: `No placement of fences will do: ${why}.` };
  }
  let chosen = inProgramOrder(smallestSufficient(candidates, suffices, limits.deadline));
  for (const [index, placement] of chosen.entries()) {
    const weakened = vocabulary.weaker.map((fence) => chosen.with(index, { ...placement, fence }));
    chosen = weakened.find(suffices) ?? chosen;
  }

  const goal = onlySc ? "leave only SC outcomes" : "forbid the outcome";
  const summary =
    chosen.length === 0
      ? `No fence is needed to ${goal} under ${model.name}.`
      : `It takes ${plural(chosen.length, "fence")} to ${goal} under ${model.name}.`;
  const expectations =
    onlySc || !/^[\w.-]+$/.test(model.name) ? [] : [{ model: model.name, verdict: "forbidden" } as const];
  const litmus = printLitmus({ ...withFences(program, chosen), description: summary, expectations });
  // What is printed is what the user will check.
  const { witnesses, bounded } = search(parseLitmus(litmus));
  if (witnesses.length > 0) throw new Error("the repaired test, read back, still has the outcome");
  const added = chosen.map(({ thread, before, fence }) => ({
    fence: fenceText(program, fence),
    before: siteOf(program, { thread, instruction: before }),
  }));
  return { status: "repaired", summary, fences: added, litmus, bounded };
}

/** True of exactly the final states that the model allows. */
function statesUnder(z3: Z3, program: Program, model: Model, limits: Limits): Proposition {
  const { witnesses, limit } = findOutcomes(z3, programUnder(program, model), model, limits);
  if (limit) throw new LimitError(limit);
  const operands = witnesses.map(({ state }): Proposition => ({
    kind: "and",
    operands: program.observed.map((left, index) => ({ kind: "equals", left, right: state[index]! })),
  }));
  return { kind: "or", operands };
}
