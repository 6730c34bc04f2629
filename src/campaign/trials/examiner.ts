import { InvalidExecution } from "../../execution/replay.js";
import { parseLitmus } from "../../arch/litmus.js";
import { SC, WMM } from "../../machines/catalogue.js";
import type { Machine } from "../../machines/common/machine.js";
import type { FinalState, Program } from "../../program/program.js";
import { limitsFrom, type Limits } from "../../questions/options.js";
import { viewState } from "../../questions/views.js";
import { withZ3, type Z3 } from "../../smt/z3/z3.js";
import { LimitError } from "../../text/errors.js";
import { failedConstruction } from "./constructions.js";
import type { Difference } from "./difference.js";
import { failedRun } from "./failed-run.js";
import { hashOf } from "../programs/hash.js";
import type { Plan } from "../state/plan.js";
import type { Sketch } from "../../program/sketch.js";
import { addRules, addTally, emptyTally, unansweredTally, type Tally } from "../state/tally.js";
import { allSides, list, machineSide, type Listing, type Side, type Trial } from "./trial.js";
import { litmusText, type Draft } from "../../litmus/draft.js";

interface Generated {
  readonly draft: Draft;
  readonly program: Program;
}

/** A `Difference` before it is written down. A witness that fails its check has no state to be trusted. */
interface Finding {
  readonly on: Generated;
  readonly state?: FinalState;
  readonly allowedBy: Side;
  readonly forbiddenBy?: Side;
  readonly problem?: string;
}

/** Puts programs on trial, each within the time-out and in a Z3 that no earlier one has spoilt. */
export class Examiner {
  private readonly sides: readonly Side[];

  constructor(
    private readonly trial: Trial,
    private readonly options: Plan["limits"],
  ) {
    this.sides = allSides(trial);
  }

  /** Adds the program to the tally, and gives what makes it a counterexample, if it is one. */
  async examine(sketch: Sketch, index: number, total: Tally): Promise<Difference | undefined> {
    const draft = this.trial.write(sketch);
    total.sample.hashes.push(hashOf(draft.body));
    const attempt = (z3?: Z3): Difference | undefined => {
      const tally = emptyTally();
      const limits = limitsFrom(this.options);
      try {
        const found = limits.deadline.enforce(() => this.compare(z3, sketch, read(draft), tally, limits));
        addTally(total, { ...tally, programs: 1 });
        return found && this.written(found);
      } catch (error) {
        const cause = error instanceof Error ? error.message : String(error);
        const why = error instanceof LimitError ? cause : `a fault in wmm: ${cause}`;
        return void addTally(total, unansweredTally(index, why, 1));
      }
    };
    return this.sides.some(({ judge }) => judge.engine === "smt") ? withZ3(attempt) : attempt();
  }

  private compare(
    z3: Z3 | undefined,
    sketch: Sketch,
    on: Generated,
    tally: Tally,
    limits: Limits,
  ): Finding | undefined {
    const { sides, reference, equal, constructs, skipsFlagged } = this.trial;
    const { program } = on;
    const { unroll } = limits;
    const expected = listChecked(z3, reference, on, limits);
    if ("problem" in expected) return expected;
    if (skipsFlagged && expected.isFlagged) return void tally.skipped++;
    addRules(tally.rules, expected.rules ?? {});

    let last = expected;
    for (const side of sides) {
      const found = listChecked(z3, side, on, limits);
      if ("problem" in found) return found;
      addRules(tally.rules, found.rules ?? {});
      tally.outcomes += found.outcomes.size;
      const [extra, missing] = [beyond(found, expected), equal ? beyond(expected, found) : undefined];
      if (extra) return { on, state: extra, allowedBy: side, forbiddenBy: reference };
      if (missing) return { on, state: missing, allowedBy: reference, forbiddenBy: side };
      const limit = found.limit ?? expected.limit;
      if (limit) throw new LimitError(limit);
      const failure =
        constructs && side.judge.engine === "smt"
          ? failedConstruction(program, side.judge.model, { axioms: found, machine: expected }, unroll)
          : failedRun(side, program, found, unroll);
      if (failure) return { on, ...failure, allowedBy: side };
      if (constructs) tally.constructions += found.outcomes.size;
      last = found;
    }
    // The soundness construction has checked the reference's runs already.
    const failure = constructs ? undefined : failedRun(reference, program, expected, unroll);
    if (failure) return { on, ...failure, allowedBy: reference };

    const weakest = sides.at(-1)!;
    const unfenced = this.trial.unfenced?.(sketch);
    const weak = unfenced ? read(unfenced) : on;
    const found = unfenced ? listChecked(z3, weakest, weak, limits) : last;
    if ("problem" in found) return found;
    return void this.countWeakness(weakest.prepare?.(weak.program) ?? weak.program, found, tally, limits);
  }

  private countWeakness(program: Program, found: Listing, tally: Tally, limits: Limits): void {
    const exceeds = (machine: Machine): boolean =>
      beyond(found, list(undefined, machineSide(machine), program, limits)) !== undefined;
    const { judge } = this.trial.reference;
    if (exceeds(SC)) tally.nonSc++;
    const isWithinWmm = tally.nonSc === 0 || (judge.engine === "machine" && judge.machine === WMM);
    if (!isWithinWmm && exceeds(WMM)) tally.nonWmm++;
  }

  private written({ on, state, allowedBy, forbiddenBy, problem }: Finding): Difference {
    const values = state && Object.entries(viewState(on.program, state));
    const condition = values && (values.map(([name, value]) => `${name}=${value}`).join(" /\\ ") || "true");
    const description = problem ?? `Allowed by ${allowedBy.title}, forbidden by ${forbiddenBy!.title}`;
    return {
      litmus: litmusText(on.draft, "counterexample", description, condition),
      allowedBy: this.sides.indexOf(allowedBy),
      forbiddenBy: forbiddenBy && this.sides.indexOf(forbiddenBy),
      problem,
    };
  }
}

function read(draft: Draft): Generated {
  return { draft, program: parseLitmus(litmusText(draft, "generated")) };
}

function listChecked(
  z3: Z3 | undefined,
  side: Side,
  on: Generated,
  limits: Limits,
): Listing | (Finding & { readonly problem: string }) {
  try {
    return list(z3, side, on.program, limits);
  } catch (error) {
    if (!(error instanceof InvalidExecution)) throw error;
    return { on, allowedBy: side, problem: `a witness for ${side.title} fails its check: ${error.message}` };
  }
}

/** A state of the first that the second surely lacks. The least, so that the solver's order does not matter. */
function beyond(first: Listing, second: Listing): FinalState | undefined {
  if (second.limit) return undefined;
  const [key] = [...first.outcomes.keys()].filter((candidate) => !second.outcomes.has(candidate)).sort();
  return key === undefined ? undefined : first.outcomes.get(key)!.state;
}
