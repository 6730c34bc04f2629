import { pair, type Pairing } from "../../arch/pairing.js";
import type { Machine } from "../../machines/common/machine.js";
import { I2eMachine } from "../../machines/i2e-machine.js";
import { isRaceFlag } from "../../models/cat/cat-model.js";
import { allowsPrefixes } from "../../models/cat/prefixes.js";
import { guaranteesFor, guaranteesOf } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import type { TableModel } from "../../models/table/table.js";
import { mayBeBadAddress, problemKey, sourceKey, type CodePlace } from "../../program/ending.js";
import { withAnyMemory } from "../../program/loops/any-memory.js";
import { withCountedLoopsUnrolled, type CountedJump } from "../../program/loops/counted.js";
import { Rounds, type Retry, type Treatment } from "../../program/loops/drop-rounds.js";
import { withEarlyStops } from "../../program/loops/early-stops.js";
import { NO_RIGHTS, type Rights } from "../../program/loops/rights.js";
import { hasLoops } from "../../program/loops/shape.js";
import { writesWaitForReads } from "../../program/loops/waits.js";
import type { Program } from "../../program/program.js";
import type { Survey } from "../../smt/problems.js";
import { findBoundsReached, findProblems, type Found } from "../../smt/search.js";
import type { Z3 } from "../../smt/z3/z3.js";
import { modelOf } from "../machine-witness.js";
import { shippedModel, type Limits } from "../options.js";
import { viewProblem, type Findings } from "../problems.js";
import type { LoopView, ProblemView } from "../results.js";
import { catRights, tableRights } from "./rights.js";
import { jumpKey, viewLoops } from "./view.js";

/** A test with its counted loops unrolled, and the others ready to have their failed rounds dropped. */
class Loops {
  readonly rounds: Rounds;
  private readonly counted: readonly CountedJump[];
  private readonly explains: boolean;

  constructor(test: Program, limits: Limits, rightsIn: (program: Program) => Rights) {
    const { program, counted } = limits.countsLoops
      ? withCountedLoopsUnrolled(test)
      : { program: test, counted: [] };
    this.counted = counted;
    this.rounds = new Rounds(program, limits.keepRounds ? NO_RIGHTS : rightsIn(program));
    this.explains = !limits.keepRounds;
  }

  /** The jumps whose dropped rounds may have such an access. */
  droppableWith(isSuspect: (access: CodePlace) => boolean): Retry[] {
    return this.rounds.retries.filter(
      ({ thread, isIdle, accesses }) =>
        isIdle !== "never" && accesses.some((instruction) => isSuspect({ thread, instruction })),
    );
  }

  /** With one failed round of each loop that may have a bad address. Nothing if there is no such loop. */
  keepingStrayRounds(): Program | undefined {
    const { program } = this.rounds;
    const suspects = this.droppableWith(({ thread, instruction }) =>
      mayBeBadAddress(program, program.threads[thread]!.code[instruction]!),
    );
    if (suspects.length === 0) return undefined;
    return this.rounds.treated((retry) => (suspects.includes(retry) ? "keep-one-idle" : "drop-idle"));
  }

  /** `boundedAt` points into `program`. */
  view(program: Program, boundedAt: readonly CodePlace[]): LoopView[] | undefined {
    const loops = viewLoops(program, this.counted, this.rounds.retries, boundedAt);
    return this.explains ? loops : loops?.map((loop) => ({ ...loop, why: undefined }));
  }
}

/** A test as a machine is to run it, with its loops if it has any. */
export function settleForMachine(
  test: Program,
  machine: Machine,
  asSource: boolean | undefined,
  limits: Limits,
): { test: Program; loops?: Loops } {
  if (!hasLoops(test)) return { test };
  // The other machines have WMM's fences, and its rights: a test derives those of `wmm-s.cat` and compares.
  const own = modelOf(machine);
  const table = own?.kind === "table" ? own : (shippedModel("wmm") as TableModel);
  const rightsIn = (program: Program): Rights => ({
    ...tableRights(program, table, asSource),
    seesDependencies: !(machine instanceof I2eMachine),
  });
  const loops = new Loops(test, limits, rightsIn);
  return { test: loops.rounds.treated(() => "drop-idle"), loops };
}

type Reach = Pick<Found, "bounded" | "emptiedBy">;
type Surveyed = Survey & Reach;

/** A test and a model as the solver is to take them. Its loops have no more copies than some run needs. */
export class SettledPairing implements Pairing {
  /** Before it is paired. */
  readonly test: Program;
  readonly program: Program;
  readonly model: Model;
  private readonly loops: Loops | undefined;
  /** The jumps at which some round has left a trace. */
  private readonly traced = new Set<string>();
  /** The test with all its rounds, as the model sees it. Absent if it has no loops. */
  private readonly withRounds: Pairing | undefined;
  /** The model allows each run that is cut short, if it allows the whole run. */
  private readonly allowsCutRuns: boolean;

  constructor(
    private readonly z3: Z3,
    test: Program,
    private readonly given: Model,
    private readonly asSource: boolean | undefined,
    private readonly limits: Limits,
  ) {
    const rightsIn = (program: Program): Rights =>
      given.kind === "table"
        ? tableRights(program, given, asSource)
        : catRights(z3, program, given, limits.deadline, asSource);
    this.loops = hasLoops(test) ? new Loops(test, limits, rightsIn) : undefined;
    this.withRounds = this.loops && pair(this.loops.rounds.program, given, asSource);
    this.allowsCutRuns = !this.withRounds || allowsCutRuns(this.withRounds.model);
    if (this.loops) this.findTraces(this.loops.rounds);
    this.test = this.loops?.rounds.treated((retry) => this.treatment(retry, "drop-all", "drop-idle")) ?? test;
    ({ program: this.program, model: this.model } = pair(this.test, given, asSource));
  }

  /** A survey of `program` in the user's terms, with the flags and problems that only a dropped round has. */
  findings(survey: Surveyed): Findings & Reach & { problems: ProblemView[] } {
    const { program } = this;
    const { boundedAt, ...reach } = this.reach(survey);
    const hasRace = survey.problems.some(({ kind }) => kind === "data-race");
    const more = this.inDroppedRounds(hasRace ? { ...survey, mayRace: [] } : survey);
    const known = new Set(survey.problems.map((problem) => problemKey(program, problem)));
    const others = more?.problems.filter((problem) => !known.has(problemKey(more.program, problem)));
    return {
      flags: [...new Set([...survey.flags, ...(more?.flags ?? [])])],
      problems: [
        ...survey.problems.map((problem) => viewProblem(program, problem)),
        ...(others?.map((problem) => viewProblem(more!.program, problem)) ?? []),
      ],
      loops: this.loops?.view(program, boundedAt),
      ...reach,
    };
  }

  /** If a run may pass the bound, it may also be one that ends. */
  reach(survey: Surveyed): Reach & { boundedAt: CodePlace[] } {
    const boundedAt = this.boundedAt(survey);
    const bounded = boundedAt.length > 0;
    return {
      boundedAt,
      bounded,
      emptiedBy: bounded && survey.emptiedBy === "stop" ? "bound" : survey.emptiedBy,
    };
  }

  /** Where a run may pass the bound. The survey has only the runs in which each thread goes as far as it can. */
  private boundedAt({ boundedAt, mayBeBoundedAt }: Survey): CodePlace[] {
    const { program, model } = this;
    const found = new Set(boundedAt.map((place) => keyAt(program, place)));
    const unseen = new Set(
      mayBeBoundedAt.map((place) => keyAt(program, place)).filter((key) => !found.has(key)),
    );
    if (unseen.size === 0) return [...boundedAt];
    const more = new Set(this.allowsCutRuns ? [] : this.helpedByLaterWrites([...unseen]));
    for (const key of more) unseen.delete(key);
    if (!isExtensible(model) && unseen.size > 0)
      for (const key of this.boundsReached(this, unseen)) more.add(key);
    return [...boundedAt, ...mayBeBoundedAt.filter((place) => more.has(keyAt(program, place)))];
  }

  /** A search with some failed rounds kept, and what it ran on. Nothing if no such round may show more. */
  inDroppedRounds(
    survey: Survey,
  ): (Pick<Survey, "flags" | "problems"> & { program: Program; limits: Limits }) | undefined {
    const { loops, model } = this;
    if (!loops) return undefined;
    const holding = (places: readonly CodePlace[]): Retry[] => {
      const suspects = new Set(places.map((place) => sourceKey(this.program, place)));
      return loops.droppableWith((place) => suspects.has(sourceKey(loops.rounds.program, place)));
    };
    const lacksFlag =
      model.kind === "cat" &&
      model.flags.some((flag) => !isRaceFlag(model, flag) && !survey.flags.includes(flag.name));
    // A race has two events, so one failed round of each loop that may have such an event is enough to show it.
    const flagged = lacksFlag ? loops.droppableWith(() => true) : holding(survey.mayRace);
    // A run that stops after the round shows its bad address, unless the rest of the run is needed.
    const needsRest = ({ leadsToWrite }: Retry): boolean =>
      this.program.filter !== undefined || !isExtensible(model) || (leadsToWrite && !this.allowsCutRuns);
    const straying = holding(survey.mayStray).filter(needsRest);
    const suspects = [...flagged, ...straying];
    if (suspects.length === 0) return undefined;
    const kept = loops.rounds.treated((retry) =>
      suspects.includes(retry)
        ? this.treatment(retry, "keep-only-one", "keep-one-idle")
        : this.treatment(retry, "drop-all", "drop-idle"),
    );
    const { program } = pair(kept, this.given, this.asSource);
    // The round that is kept must not take the place of one that leaves a trace.
    const { unroll } = this.limits;
    const limits = { ...this.limits, unroll: this.traced.size > 0 ? unroll + 1 : Math.max(1, unroll) };
    const wanted = { flags: flagged.length > 0, addresses: straying.length > 0 };
    return { ...findProblems(this.z3, program, model, limits, wanted), program, limits };
  }

  private treatment(retry: Retry, ifIdle: Treatment, ifTraced: Treatment): Treatment {
    return this.traced.has(keyOf(retry)) ? ifTraced : ifIdle;
  }

  /** Starts from one copy of each loop, and unrolls those whose round turns out to leave a trace in some run. */
  private findTraces(rounds: Rounds): void {
    const doubtful = new Set(rounds.retries.filter(({ isIdle }) => isIdle === "sometimes").map(keyOf));
    while (doubtful.size > 0) {
      const probed = rounds.treated((retry) => this.treatment(retry, "probe", "drop-idle"));
      // Otherwise a round may leave a trace only in a run that goes on, as where a store after the loop is the cause.
      const asked = this.allowsCutRuns
        ? pair(probed, this.given, this.asSource)
        : { program: withAnyMemory(probed) };
      const found = this.boundsReached(asked, doubtful);
      if (found.length === 0) return;
      for (const key of found) if (doubtful.delete(key)) this.traced.add(key);
    }
  }

  /** Those of the jumps at which some run is cut off. */
  private boundsReached(
    { program: given, model }: { program: Program; model?: Model },
    jumps: ReadonlySet<string>,
  ): string[] {
    const program = !model || isExtensible(model) ? given : withEarlyStops(given);
    const isWanted = (place: CodePlace): boolean => jumps.has(keyAt(program, place));
    const places = findBoundsReached(this.z3, program, model, this.limits, isWanted);
    return places.map((place) => keyAt(program, place));
  }

  /** Those of the jumps that a write after them may cause to be taken. A run that is cut off there lacks the write. */
  private helpedByLaterWrites(jumps: readonly string[]): string[] {
    const { retries } = this.loops!.rounds;
    // Where only its branch decides that a loop goes on, a store that waits for the branch has no say in that.
    const waits = storesWaitForBranches(this.withRounds!);
    const isSafe = ({ isIdle, leadsToWrite }: Retry): boolean =>
      !leadsToWrite || (isIdle === "never" && waits);
    return jumps.filter((key) => {
      const copies = retries.filter((retry) => keyOf(retry) === key);
      return copies.length === 0 || !copies.every(isSafe);
    });
  }
}

function keyOf({ thread, jump }: Retry): string {
  return jumpKey(thread, jump.origin);
}

function keyAt({ threads }: Program, { thread, instruction }: CodePlace): string {
  return jumpKey(thread, threads[thread]!.code[instruction]!.origin);
}

/** No cycle is made of program order and reads-from, and no axiom demands a later event. */
function allowsCutRuns(model: Model): boolean {
  if (model.kind === "table") return model.order.Ld.St === true;
  return guaranteesOf(model).noThinAir && allowsPrefixes(model);
}

/** A thread can always go on, and a load whose store is cut off has another. A user's cat file may say otherwise. */
function isExtensible(model: Model): boolean {
  return model.kind === "table" || model.shipped === true;
}

/** No store can help to decide a branch that comes before it, or to give the branch's loads their values. */
function storesWaitForBranches({ program, model }: Pairing): boolean {
  if (!writesWaitForReads(program, !isExtensible(model))) return false;
  const { noThinAir, coversBranches = false } = guaranteesFor(program, model);
  return noThinAir && coversBranches;
}
