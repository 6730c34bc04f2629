import { architectureOf } from "../../arch/architectures.js";
import { pair } from "../../arch/pairing.js";
import { raceIn, type Problem } from "../../execution/problems.js";
import type { Replayed } from "../../execution/replay.js";
import { stillAllowed } from "../../execution/transfer.js";
import { isRaceFlag } from "../../models/cat/cat-model.js";
import type { Model } from "../../models/model.js";
import type { Condition } from "../../program/condition.js";
import type { CodePlace, ProblemKind } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import type { Trials } from "../../repair/trials.js";
import { findOtherHang, findOtherRace } from "../../smt/other-problems.js";
import { findWitness, type Found } from "../../smt/search.js";
import type { Z3 } from "../../smt/z3/z3.js";
import { SettledPairing } from "../loops/settle.js";
import type { Limits } from "../options.js";
import { viewSites } from "../problems.js";
import type { ProblemView } from "../results.js";

/** An execution with the outcome or a problem. `program` is the one that it points into. */
export type Fault = (Problem | (Replayed & { readonly kind: "outcome" })) & { readonly program: Program };

export interface Examined extends Pick<Found, "bounded" | "emptiedBy" | "filterHidesOutcome"> {
  /** Without those that are beyond repair. */
  readonly faults: readonly Fault[];
}

/** Judges the programs that a search makes. It tries the faults of the earlier ones before it asks the solver. */
export class FaultFinder implements Trials {
  /** The problems that no repair is asked to remove. */
  readonly beyondRepair: ProblemView[] = [];
  /** Some program had no fault only because the loop bound left it no run. */
  hasEmptied = false;
  private readonly excused = new Set<string>();
  private readonly examined = new Map<string, Examined>();
  private known: Fault[] = [];

  constructor(
    private readonly z3: Z3,
    private readonly test: Program,
    private readonly model: Model,
    private readonly condition: Condition,
    private readonly limits: Limits,
  ) {}

  failure(program: Program): ReturnType<Trials["failure"]> {
    this.limits.deadline.check();
    const fault = this.examined.has(this.keyOf(program)) ? undefined : this.firstShownBy(program, this.known);
    const faults = fault ? [fault] : this.examine(program).faults;
    if (faults.length === 0) return undefined;
    const guide = fault ?? this.firstShownBy(program, faults);
    return (other) => (guide ? this.firstShownBy(other, [guide]) : this.failure(other)) !== undefined;
  }

  repairs(program: Program): boolean {
    if (this.failure(program)) return false;
    const { emptiedBy } = this.examine(program);
    this.hasEmptied ||= emptiedBy === "bound";
    // A filter may well describe the very thing that the repair is to prevent.
    return (emptiedBy ?? "filter") === "filter";
  }

  isBounded(program: Program): boolean {
    return this.examine(program).bounded;
  }

  examine(program: Program, model: Model = this.model): Examined {
    if (model !== this.model) return this.solve(program, model);
    const key = this.keyOf(program);
    if (!this.examined.has(key)) {
      const found = this.solve(program, model);
      this.examined.set(key, found);
      this.known.unshift(...found.faults);
    }
    return this.examined.get(key)!;
  }

  /** For a program whose lines have moved, and whose faults must therefore not guide the search. */
  examineAside(program: Program): Examined {
    return this.examined.get(this.keyOf(program)) ?? this.solve(program, this.model);
  }

  knowsOfProblem(): boolean {
    return this.known.some(({ kind }) => kind !== "outcome");
  }

  /** Gives up on every problem that the program has. Tells whether there was a new one. */
  excuseProblemsOf(program: Program, model?: Model): boolean {
    const { length } = this.beyondRepair;
    for (let isNew = true; isNew;) {
      isNew = false;
      for (const fault of this.examine(program, model).faults) {
        if (fault.kind === "outcome" || this.isExcused(fault)) continue;
        isNew = true;
        // Its witness is of a program that the user has not written.
        const sites = fault.sites.map(({ thread, instruction }) => ({ thread, instruction }));
        this.beyondRepair.push({ kind: fault.kind, sites: viewSites(fault.program, sites) });
        for (const key of this.keysOf(fault.program, fault.kind, fault.sites)) this.excused.add(key);
      }
      // Only one race and one hang are found at a time, so those that are excused may have hidden others.
      for (const [key, { faults }] of this.examined)
        if (faults.some((fault) => this.isExcused(fault))) this.examined.delete(key);
    }
    this.known = this.known.filter((fault) => !this.isExcused(fault));
    return this.beyondRepair.length > length;
  }

  private solve(candidate: Program, given: Model): Examined {
    const { z3, condition, limits } = this;
    const settled = new SettledPairing(z3, { ...candidate, condition }, given, false, limits);
    const { program, model } = settled;
    const found = findWitness(z3, program, model, limits, false);
    const { witnesses, problems, filterHidesOutcome } = found;
    const faults: Fault[] = [
      ...witnesses.map(({ execution, run }) => ({ kind: "outcome", execution, run, program }) as const),
      ...problems.flatMap((problem) => this.unexcused({ ...problem, program }, model, limits)),
    ];
    const more = faults.length === 0 ? settled.inDroppedRounds(found) : undefined;
    for (const problem of more?.problems ?? [])
      faults.push(...this.unexcused({ ...problem, program: more!.program }, model, more!.limits));
    const { bounded, emptiedBy } = settled.reach(found);
    return { emptiedBy, filterHidesOutcome, bounded, faults };
  }

  /** The problem or, if it is excused, another of its kind that it may hide. */
  private unexcused(problem: Problem & Fault, model: Model, limits: Limits): Fault[] {
    if (!this.isExcused(problem)) return [problem];
    const { program, kind } = problem;
    const counts = (sites: readonly CodePlace[]): boolean => this.counts(program, kind, sites);
    const findOther = kind === "hang" ? findOtherHang : kind === "data-race" ? findOtherRace : undefined;
    const other = findOther?.(this.z3, program, model, limits, counts);
    return other ? [{ ...other, program }] : [];
  }

  private firstShownBy(candidate: Program, faults: readonly Fault[]): Fault | undefined {
    if (faults.length === 0) return undefined;
    const { program, model } = pair(candidate, this.model);
    const counts = (sites: readonly CodePlace[]): boolean => this.counts(program, "data-race", sites);
    return faults.find((fault) => {
      const moved = stillAllowed(fault, program, model);
      if (!moved || fault.kind !== "data-race" || model.kind === "table") return moved;
      return model.flags.some(
        (flag) => isRaceFlag(model, flag) && raceIn(program, model, flag, moved.execution, moved.run, counts),
      );
    });
  }

  private isExcused(fault: Fault): boolean {
    return fault.kind !== "outcome" && !this.counts(fault.program, fault.kind, fault.sites);
  }

  private counts(program: Program, kind: ProblemKind, sites: readonly CodePlace[]): boolean {
    return this.keysOf(program, kind, sites).some((key) => !this.excused.has(key));
  }

  /** A race is known by its two places together, and a hang by each of its own. */
  private keysOf({ threads }: Program, kind: ProblemKind, sites: readonly CodePlace[]): string[] {
    // A new fence moves the rest of its line, so a place goes by its line and text. Only in source do threads share one.
    const isSource = architectureOf(this.test).compiler !== undefined;
    const keys = sites.map(({ thread, instruction }) => {
      const { text, place } = threads[thread]!.code[instruction]!.origin;
      return JSON.stringify([kind, text, place?.file, place?.line, !isSource && thread]);
    });
    return kind === "data-race" ? [keys.sort().join()] : keys;
  }

  /** Equal for programs that the model sees as the same, however they are written. */
  private keyOf(candidate: Program): string {
    const { program, model } = pair(candidate, this.model);
    const { threads, memory, declaredWidths, extents, hasNull, controlEndsAtJoin, observed, filter } =
      program;
    const meaning = [threads, memory, declaredWidths, extents, hasNull, controlEndsAtJoin, observed, filter];
    return JSON.stringify(meaning, (key, value: unknown) => {
      if (key === "origin" || (key === "tags" && model.kind === "table")) return undefined;
      if (typeof value === "bigint") return `${value}`;
      // A cell or a register starts at 0 whether or not the test says so.
      return value instanceof Map ? [...value].filter(([, held]) => held !== 0n).sort() : value;
    });
  }
}
