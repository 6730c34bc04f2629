import { parseLitmus } from "../litmus/read.js";
import { SC } from "../machines/rules/sc.js";
import { WMM } from "../machines/rules/wmm.js";
import type { Machine } from "../machines/machine.js";
import type { FinalState, Program } from "../program/program.js";
import { limitsFrom, type Limits } from "../questions/options.js";
import { loadZ3, type Z3 } from "../smt/z3.js";
import { LimitError } from "../text/errors.js";
import { failedConstruction } from "./constructions.js";
import { hashOf } from "./hash.js";
import type { Plan } from "./plan.js";
import type { Sketch } from "./sketch.js";
import { addRules, addTally, emptyTally, unansweredTally, type Tally } from "./tally.js";
import { list, machineSide, type Listing, type Side, type Trial } from "./trial.js";
import { litmusText, type Draft } from "./write-wmm.js";

/** An outcome that one side allows and the other forbids, or on which a construction of the proof fails. */
export interface Difference {
  readonly program: Program;
  readonly state: FinalState;
  readonly allowedBy: Side;
  readonly forbiddenBy?: Side;
  readonly problem?: string;
}

/** Puts programs on trial. */
export class Examiner {
  private constructor(
    readonly trial: Trial,
    readonly options: Plan["limits"],
    private readonly z3: Z3 | undefined,
  ) {}

  static async start(trial: Trial, options: Plan["limits"]): Promise<Examiner> {
    const needsSolver = [trial.reference, ...trial.sides].some(({ judge }) => judge.engine === "smt");
    return new Examiner(trial, options, needsSolver ? await loadZ3() : undefined);
  }

  /** Adds the program to the tally, and tells whether it is a counterexample. */
  refutes(sketch: Sketch, index: number, total: Tally): boolean {
    const draft = this.trial.write(sketch);
    const tally = emptyTally();
    total.sample.hashes.push(hashOf(draft.body));
    try {
      const found = this.compare(read(draft), tally, () => this.trial.unfenced?.(sketch));
      addTally(total, { ...tally, programs: 1 });
      return found !== undefined;
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      addTally(
        total,
        unansweredTally(index, error instanceof LimitError ? cause : `a fault in wmm: ${cause}`, 1),
      );
      return false;
    }
  }

  /** Nothing also if the program hits a limit. */
  differenceIn(sketch: Sketch): Difference | undefined {
    try {
      return this.compare(read(this.trial.write(sketch)), emptyTally());
    } catch (error) {
      if (error instanceof LimitError) return undefined;
      throw error;
    }
  }

  /** With `unfenced`, it also counts how weak the program is. */
  private compare(
    program: Program,
    tally: Tally,
    unfenced?: () => Draft | undefined,
  ): Difference | undefined {
    const { sides, reference, equal, constructs, skipsFlagged } = this.trial;
    const limits = limitsFrom(this.options);
    const expected = list(this.z3, reference, program, limits);
    if (skipsFlagged && expected.isFlagged) return void tally.skipped++;
    addRules(tally.rules, expected.rules ?? {});

    let found = expected;
    for (const side of sides) {
      found = list(this.z3, side, program, limits);
      addRules(tally.rules, found.rules ?? {});
      tally.outcomes += found.outcomes.size;
      const [extra, missing] = [beyond(found, expected), equal ? beyond(expected, found) : undefined];
      if (extra) return { program, state: extra, allowedBy: side, forbiddenBy: reference };
      if (missing) return { program, state: missing, allowedBy: reference, forbiddenBy: side };
      const limit = found.limit ?? expected.limit;
      if (limit) throw new LimitError(limit);
      if (!constructs || side.judge.engine !== "smt") continue;
      const failure = failedConstruction(
        program,
        side.judge.model,
        { axioms: found, machine: expected },
        limits.unroll,
      );
      if (failure) return { program, ...failure, allowedBy: side };
      tally.constructions += found.outcomes.size;
    }
    if (!unfenced) return undefined;
    const weakest = sides.at(-1)!;
    const draft = unfenced();
    const weak = draft ? read(draft) : program;
    this.countWeakness(
      weakest.prepare?.(weak) ?? weak,
      draft ? list(this.z3, weakest, weak, limits) : found,
      tally,
      limits,
    );
    return undefined;
  }

  private countWeakness(program: Program, found: Listing, tally: Tally, limits: Limits): void {
    const exceeds = (machine: Machine): boolean =>
      beyond(found, list(undefined, machineSide(machine), program, limits)) !== undefined;
    const { judge } = this.trial.reference;
    if (exceeds(SC)) tally.nonSc++;
    const isWithinWmm = tally.nonSc === 0 || (judge.engine === "machine" && judge.machine === WMM);
    if (!isWithinWmm && exceeds(WMM)) tally.nonWmm++;
  }
}

function read(draft: Draft): Program {
  return parseLitmus(litmusText(draft, "generated"));
}

/** A state of the first that the second surely lacks. The least, so that the solver's order does not matter. */
function beyond(first: Listing, second: Listing): FinalState | undefined {
  if (second.limit) return undefined;
  const [key] = [...first.outcomes.keys()].filter((candidate) => !second.outcomes.has(candidate)).sort();
  return key === undefined ? undefined : first.outcomes.get(key)!.state;
}
