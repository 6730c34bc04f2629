import { formatProposition } from "../litmus/print-condition.js";
import { printLitmus, withOutcome } from "../arch/litmus.js";
import { architectureOf } from "../arch/architectures.js";
import { languageOf, loadModel } from "../arch/models.js";
import { pair } from "../arch/pairing.js";
import type { Model } from "../models/model.js";
import type { Condition, Proposition } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { menuOf } from "../repair/menu.js";
import { withFences, type Placement } from "../repair/placements.js";
import { fewestFences } from "../repair/search.js";
import { findOutcomes, findWitness, type Found } from "../smt/search.js";
import { withZ3, type Z3 } from "../smt/z3/z3.js";
import { InputError, LimitError, type Warning } from "../text/errors.js";
import { plural } from "../text/words.js";
import type { EncodeOptions } from "./encode.js";
import { SettledPairing } from "./loops/settle.js";
import { modelFor, parseLitmus, startClock, type Limits, type LitmusTest } from "./options.js";
import type { Site } from "./results.js";
import { hasCondition, noRunEnds, remarksOn, unlessLimited } from "./verdict.js";
import { siteOf } from "./views.js";

export interface FenceOptions extends Omit<EncodeOptions, "asSource"> {
  /** Forbid every final state that SC forbids, in place of the test's outcome. */
  readonly sc?: boolean;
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

type Repair = Omit<FenceResult, "file" | "test" | "model" | "compiled" | "warnings">;

/** The fewest fences of the model that forbid the outcome. A C test is compiled first. */
export async function fences(test: LitmusTest, options: FenceOptions = {}): Promise<FenceResult> {
  const model = modelFor(options, test);
  const language = languageOf(model);
  if (language)
    throw new InputError(
      `${model.name} is a model of ${language.title}, and fences are placed for a hardware model`,
    );
  if (options.sc && options.outcome !== undefined)
    throw new InputError("--sc is about every outcome, so it cannot go with --outcome");
  const asked = options.outcome === undefined ? test : withOutcome(test, options.outcome);
  const program = architectureOf(asked).compiler?.compileToTest(asked) ?? asked;
  const limits = await startClock({ engine: "smt" }, options);
  let unsettled: ((limit: string) => Repair) | undefined;
  const found = await withZ3((z3) =>
    unlessLimited(
      limits.deadline,
      () =>
        new Repairer(z3, program, pair(program, model).model, options.sc ?? false, limits).repair(
          (it) => (unsettled = it),
        ),
      (limit) => unsettled?.(limit) ?? unknown(`The search for fences stopped: ${limit}.`),
    ),
  );
  return {
    file: test.file,
    test: test.name,
    model: model.name,
    ...found,
    compiled: program !== asked || undefined,
    warnings: remarksOn(program, { engine: "smt", model }).warnings,
  };
}

function unknown(summary: string): Repair {
  return { status: "unknown", summary };
}

class Repairer {
  private readonly sc = loadModel("sc");
  private readonly condition: Condition;

  constructor(
    private readonly z3: Z3,
    private readonly program: Program,
    private readonly model: Model,
    private readonly onlySc: boolean,
    private readonly limits: Limits,
  ) {
    this.condition = onlySc
      ? { quantifier: "forall", proposition: statesUnder(z3, program, this.sc, limits) }
      : program.condition;
  }

  /** `offer` gets the means to give a repair that may not be the smallest, should a limit stop the search. */
  repair(offer: (unsettled: (limit: string) => Repair) => void): Repair {
    const { program, model } = this;
    const { emptiedBy, filterHidesOutcome } = this.search(program);
    const unchecked = noRunEnds(emptiedBy, this.limits.unroll);
    if (unchecked) return unknown(`No fences are placed: ${unchecked}.`);
    if (emptiedBy || filterHidesOutcome || !(this.onlySc || hasCondition(program)))
      return this.repaired([], `No fence is needed, ${this.whyNeedless(emptiedBy)}.`);

    let hasEmptied = false;
    const forbids = (placements: readonly Placement[]): boolean =>
      this.search(withFences(program, placements)).witnesses.length === 0;
    const repairs = (placements: readonly Placement[]): boolean => {
      const found = this.search(withFences(program, placements));
      hasEmptied ||= found.emptiedBy === "bound";
      // A filter may well describe the very thing that the fences are to prevent.
      return found.witnesses.length === 0 && (found.emptiedBy ?? "filter") === "filter";
    };
    const chosen = fewestFences(program, menuOf(program, model), { forbids, repairs }, (placements) => {
      const repair = this.repaired(
        placements,
        `With ${plural(placements.length, "fence")} it is possible to ${this.goal()}. Whether fewer would do is not settled.`,
      );
      offer((limit) => ({
        ...repair,
        fewest: false,
        summary: `${repair.summary} The search stopped: ${limit}.`,
      }));
    });
    if (chosen) {
      const need = chosen.length === 0 ? "No fence is needed" : `It takes ${plural(chosen.length, "fence")}`;
      const isEmptied = program.filter && this.search(withFences(program, chosen)).emptiedBy;
      return this.repaired(
        chosen,
        `${need} to ${this.goal()}.${isEmptied ? " No final state then passes it." : ""}`,
      );
    }
    if (hasEmptied)
      return unknown(`With the fences that would do, ${noRunEnds("bound", this.limits.unroll)}.`);
    const why =
      this.search(program, this.sc).witnesses.length > 0
        ? "SC allows the outcome"
        : `${model.name} allows ${this.onlySc ? "a non-SC" : "the"} outcome ${model.shipped ? "even with a fence at every place" : "or no run at all, with any fence at any place; long rows of fences at one place were not tried"}`;
    return { status: "impossible", summary: `No placement of fences will do: ${why}.` };
  }

  private search(candidate: Program, model: Model = this.model): Found {
    const { z3, condition, limits } = this;
    const paired = new SettledPairing(z3, { ...candidate, condition }, model, false, limits);
    return findWitness(z3, paired.program, paired.model, limits, false);
  }

  private goal(): string {
    const { onlySc, program, model } = this;
    const aim = program.condition.quantifier === "forall" ? "make the forall hold" : "forbid the outcome";
    const filtered = program.filter ? `, in the runs that pass ${this.filterName()}` : "";
    return `${onlySc ? "leave only SC outcomes" : aim} under ${model.name}${filtered}`;
  }

  private filterName(): string {
    return `the filter (${formatProposition(this.program.filter!, this.program.locations, "wmm")})`;
  }

  private whyNeedless(emptiedBy: Found["emptiedBy"]): string {
    const { name } = this.model;
    if (emptiedBy === "model") return `but only because ${name} allows no execution of this test at all`;
    if (emptiedBy === "filter")
      return `but only because no final state passes ${this.filterName()} under ${name}`;
    if (this.onlySc || hasCondition(this.program)) return `but only because of ${this.filterName()}`;
    return "because the test has no condition; --outcome gives one, and --sc asks for SC";
  }

  private repaired(chosen: readonly Placement[], summary: string): Repair {
    const { program, model, onlySc } = this;
    const expectations =
      onlySc || !/^[\w.-]+$/.test(model.name) ? [] : [{ model: model.name, verdict: "forbidden" } as const];
    const litmus = printLitmus({ ...withFences(program, chosen), description: summary, expectations });
    // What is printed is what the user will check.
    const { witnesses, bounded } = this.search(parseLitmus(litmus));
    if (witnesses.length > 0) throw new Error("the repaired test, read back, still has the outcome");
    const added = chosen.map(({ thread, before, fence }) => {
      const { number, code } = program.threads[thread]!;
      const site = code[before]
        ? siteOf(program, { thread, instruction: before })
        : { thread: number, instruction: "exit" };
      return { fence: fence.text, before: site };
    });
    return { status: "repaired", summary, fences: added, fewest: true, litmus, bounded };
  }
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
  const operands = witnesses.map(({ state }): Proposition => ({
    kind: "and",
    operands: program.observed.map((left, index) => ({ kind: "equals", left, right: state[index]! })),
  }));
  return { kind: "or", operands };
}
