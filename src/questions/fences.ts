import { architectureOf } from "../arch/architectures.js";
import { printLitmus, withOutcome } from "../arch/litmus.js";
import { languageOf, targetFor } from "../arch/models.js";
import { pair } from "../arch/pairing.js";
import type { SourceChange } from "../arch/source-editor.js";
import type { Model } from "../models/model.js";
import type { Condition, Proposition } from "../program/condition.js";
import { endsIn, type Program } from "../program/program.js";
import { findOutcomes } from "../smt/search.js";
import { withZ3, type Z3 } from "../smt/z3/z3.js";
import { InputError, LimitError, unlessRefused, type Warning } from "../text/errors.js";
import { Source } from "../text/source.js";
import type { EncodeOptions } from "./encode.js";
import { SettledPairing } from "./loops/settle.js";
import { modelFor, parseLitmus, shippedModel, startClock, type Limits, type LitmusTest } from "./options.js";
import { hasAssertions } from "./problems.js";
import { byFences } from "./repair/by-fences.js";
import { BySource } from "./repair/by-source.js";
import { FaultFinder } from "./repair/faults.js";
import type { Means } from "./repair/means.js";
import { Repairer, type Repair } from "./repair/repairer.js";
import type { ProblemView, Site } from "./results.js";
import { remarksOn, unlessLimited } from "./verdict.js";

export interface FenceOptions extends Omit<EncodeOptions, "asSource"> {
  /** Forbid every final state that SC forbids, in place of the test's outcome. */
  readonly sc?: boolean;
  /** Under a model of a language, also weaken the memory orders that are stronger than needed. */
  readonly weaken?: boolean;
}

export interface FenceResult {
  readonly file: string;
  readonly test: string;
  readonly model: string;
  /** `impossible` if no placement will do, and `unknown` at a limit or if no run ends. */
  readonly status: "repaired" | "impossible" | "unknown";
  readonly summary: string;
  /** The fences added, each with the instruction that it stands before. */
  readonly fences?: readonly { readonly fence: string; readonly before: Site }[];
  /** If `litmus` is the user's own source: each memory order changed and each fence added. */
  readonly changes?: readonly SourceChange[];
  /** The problems that are beyond repair, without witnesses. A test that is `repaired` still has them. */
  readonly problems?: readonly ProblemView[];
  /** False if the search stopped before it had ruled out every smaller repair. */
  readonly fewest?: boolean;
  /** The test with them in it. */
  readonly litmus?: string;
  /** The loop bound cuts off some execution of the repaired test. */
  readonly bounded?: boolean;
  /** As in the result of `check`. */
  readonly compiled?: boolean;
  readonly warnings?: readonly Warning[];
}

/**
 * The fewest fences that forbid the outcome and remove the problems that ordering can. Under a model of a language,
 * the fewest and weakest changes to the source's memory orders.
 */
export async function fences(test: LitmusTest, options: FenceOptions = {}): Promise<FenceResult> {
  const { outcome, sc: onlySc = false, weaken: weakens = false } = options;
  const given = modelFor(options, test);
  if (onlySc && outcome !== undefined)
    throw new InputError("--sc is about every outcome, so it cannot go with --outcome");
  if (weakens && !languageOf(given))
    throw new InputError(
      `--weaken is for a model of memory orders, such as rc11, and ${given.name} is a hardware model`,
    );
  const asking = (program: Program): Program =>
    outcome === undefined ? program : withOutcome(program, outcome);
  const asked = asking(test);
  const source = test.content === undefined ? undefined : new Source(test.content, test.file);
  const program = (!languageOf(given) && compiledTest(asked, source, targetFor(given))) || asked;
  const { model } = pair(program, given);
  const meansWith = (finder: FaultFinder): Means => {
    const { compiler } = architectureOf(program);
    if (!compiler)
      return byFences(
        { program, model, expects: !onlySc, source: program === test ? source : undefined },
        finder,
      );
    if (!source) throw new InputError(`${test.name} has no text to change; it must come from parseLitmus`);
    const read = (text: string): Program => asking(parseLitmus(text, test.file));
    const expects = !onlySc && outcome === undefined;
    return new BySource({ source, compiler, read, model, expects, weakens }, finder);
  };

  const limits = await startClock({ engine: "smt" }, options);
  let means: Means | undefined;
  let repairer: Repairer | undefined;
  const repair = (z3: Z3): Repair => {
    const condition: Condition = onlySc
      ? { quantifier: "forall", proposition: statesUnder(z3, program, shippedModel("sc"), limits) }
      : program.condition;
    const finder = new FaultFinder(z3, program, model, condition, limits);
    means = meansWith(finder);
    repairer = new Repairer({ program, model, onlySc, unroll: limits.unroll }, finder, means);
    return repairer.repair();
  };
  const stopped = (limit: string): Repair => {
    const best = repairer?.bestSoFar;
    return best
      ? { ...best, summary: `${best.summary} The search stopped: ${limit}.` }
      : { status: "unknown", summary: `The search for fences stopped: ${limit}.` };
  };
  const found = await withZ3((z3) => unlessLimited(limits.deadline, () => repair(z3), stopped));
  const remarks = remarksOn(program, { engine: "smt", model: given });
  const warnings = [...(remarks.warnings ?? []), ...(means?.warnings?.() ?? [])];
  return {
    file: test.file,
    test: test.name,
    model: given.name,
    ...found,
    compiled: program !== asked || remarks.compiled,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

/** A litmus test in a source language as a compiled test. A whole program, or what cannot be printed, stays as it is. */
function compiledTest(test: Program, source: Source | undefined, target?: string): Program | undefined {
  const { compiler, programs } = architectureOf(test);
  if (!compiler || (source && programs?.isOne(source)) || hasAssertions(test)) return undefined;
  return unlessRefused(() => {
    const compiled = compiler.compileToTest(test, target);
    parseLitmus(printLitmus(compiled));
    return compiled;
  });
}

/** True of exactly the final states that the model allows. */
function statesUnder(z3: Z3, program: Program, model: Model, limits: Limits): Proposition {
  const { witnesses, limit } = findOutcomes(
    z3,
    new SettledPairing(z3, program, model, false, limits).program,
    model,
    limits,
  );
  if (limit) throw new LimitError(limit);
  return { kind: "or", operands: witnesses.map(({ state }) => endsIn(program, state)) };
}
