import { InvalidExecution } from "../../execution/replay.js";
import { parseLitmus } from "../../arch/litmus.js";
import { pair } from "../../arch/pairing.js";
import { SC, WMM } from "../../machines/catalogue.js";
import type { Machine } from "../../machines/common/machine.js";
import type { FinalState, Program } from "../../program/program.js";
import { limitsFrom, type Limits } from "../../questions/options.js";
import { oneTurn } from "../../questions/turns.js";
import { viewState } from "../../questions/views.js";
import { withZ3, type Z3 } from "../../smt/z3/z3.js";
import { LimitError, messageOf } from "../../text/errors.js";
import { failedConstruction } from "./constructions.js";
import type { Difference } from "./difference.js";
import { failedRun } from "./failed-run.js";
import { hashOf } from "../programs/hash.js";
import type { Plan } from "../state/plan.js";
import type { Sketch } from "../../program/sketch.js";
import { addRules, emptyTally, unansweredTally, type Tally } from "../state/tally.js";
import { allSides, list, machineSide, type Listing, type Side, type Trial } from "./trial.js";
import { litmusText, type Draft } from "../../litmus/draft.js";

interface Generated {
  readonly draft: Draft;
  readonly program: Program;
}

/** A `Difference` before it becomes a litmus file. There is no `state` if a witness failed its check. */
interface Finding {
  readonly on: Generated;
  readonly state?: FinalState;
  readonly allowedBy: Side;
  readonly forbiddenBy?: Side;
  readonly problem?: string;
}

/** A program, and the case of the campaign that it belongs to. */
export interface Candidate {
  readonly sketch: Sketch;
  readonly index: number;
}

export interface Examined {
  readonly tally: Tally;
  /** What makes the program a counterexample, if it is one. */
  readonly difference?: Difference;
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

  /** What came of each program, in order. */
  async *examineEach(candidates: readonly Candidate[]): AsyncGenerator<Examined> {
    const needsZ3 = this.sides.some(({ judge }) => judge.engine === "smt");
    for (let done = 0; done < candidates.length;) {
      const takeTurn = (z3?: Z3): Examined[] => this.takeTurn(z3, candidates.slice(done));
      const examined = needsZ3 ? await withZ3(takeTurn) : takeTurn();
      done += examined.length;
      yield* examined;
    }
  }

  async differenceOn(sketch: Sketch): Promise<Difference | undefined> {
    for await (const { difference } of this.examineEach([{ sketch, index: 0 }])) return difference;
    return undefined;
  }

  /** Examines the first few. A fault or a limit ends the turn, since it may have spoilt Z3. */
  private takeTurn(z3: Z3 | undefined, candidates: readonly Candidate[]): Examined[] {
    const examined: Examined[] = [];
    try {
      oneTurn(this.options.timeout, () => {
        examined.push(this.examine(z3, candidates[examined.length]!.sketch));
        return !examined.at(-1)!.difference && examined.length < candidates.length;
      });
    } catch (error) {
      const stopped = candidates[examined.length];
      if (stopped) examined.push(this.unanswered(stopped, error));
    }
    return examined;
  }

  private examine(z3: Z3 | undefined, sketch: Sketch): Examined {
    const draft = this.trial.write(sketch);
    const tally = { ...emptyTally(), programs: 1, sample: sampleOf(draft) };
    const limits = limitsFrom(this.options);
    const on = read(draft);
    let found: Finding | undefined;
    for (const trial of [this.trial, ...(this.trial.others ?? [])])
      found ??= this.compare(z3, trial, sketch, on, tally, limits);
    if (!found) limits.deadline.check();
    return { tally, difference: found && this.written(found) };
  }

  private unanswered({ sketch, index }: Candidate, error: unknown): Examined {
    const cause = messageOf(error);
    const why = error instanceof LimitError ? cause : `a fault in wmm: ${cause}`;
    return { tally: { ...unansweredTally(index, why, 1), sample: sampleOf(this.trial.write(sketch)) } };
  }

  private compare(
    z3: Z3 | undefined,
    trial: Trial,
    sketch: Sketch,
    on: Generated,
    tally: Tally,
    limits: Limits,
  ): Finding | undefined {
    const { sides, reference, equal, constructs, skipsFlagged, comparesFlags } = trial;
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
      if (comparesFlags && found.isFlagged !== expected.isFlagged) {
        const [racy, other] = found.isFlagged ? [side, reference] : [reference, side];
        return { on, allowedBy: racy, problem: `${racy.title} finds a race, and ${other.title} none` };
      }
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

    if (trial !== this.trial) return undefined;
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

/** Refuses a model that cannot judge the trial's dialect, which would otherwise fail on each program in turn. */
export function requireJudgeable(trial: Trial): void {
  const { program } = read(trial.write([[{ kind: "Ld", location: 0 }]]));
  const test = { ...program, name: "a generated program" };
  for (const { judge, prepare } of allSides(trial))
    if (judge.engine === "smt") pair(prepare?.(test) ?? test, judge.model);
}

function sampleOf({ body }: Draft): Tally["sample"] {
  return { level: 0, hashes: [hashOf(body)] };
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

/** A state that only the first listing has. It takes the least, so that the solver's order does not matter. */
function beyond(first: Listing, second: Listing): FinalState | undefined {
  if (second.limit) return undefined;
  const [key] = [...first.outcomes.keys()].filter((candidate) => !second.outcomes.has(candidate)).sort();
  return key === undefined ? undefined : first.outcomes.get(key)!.state;
}
