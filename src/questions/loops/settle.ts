import { pair, type Pairing } from "../../arch/pairing.js";
import type { Machine } from "../../machines/common/machine.js";
import { I2eMachine } from "../../machines/i2e-machine.js";
import { guaranteesFor, guaranteesOf } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import type { TableModel } from "../../models/table/table.js";
import { sourceKey, type CodePlace } from "../../program/ending.js";
import type { Instruction } from "../../program/instruction.js";
import { withAnyMemory } from "../../program/loops/any-memory.js";
import { withCountedLoopsUnrolled, type CountedJump } from "../../program/loops/counted.js";
import { Rounds, type Retry, type Treatment } from "../../program/loops/drop-rounds.js";
import { NO_RIGHTS, type Rights } from "../../program/loops/rights.js";
import { hasLoops } from "../../program/loops/shape.js";
import type { Program } from "../../program/program.js";
import type { Survey } from "../../smt/problems.js";
import { findBoundsReached, findRaces } from "../../smt/search.js";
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

/** A test and a model as the solver is to take them. Its loops have no more copies than some run needs. */
export class SettledPairing implements Pairing {
  /** Before it is paired. */
  readonly test: Program;
  readonly program: Program;
  readonly model: Model;
  private readonly loops: Loops | undefined;
  /** The jumps at which some round has left a trace. */
  private readonly traced = new Set<string>();
  /** The jumps whose bound a run may pass, although none that is cut off there shows it. */
  private open: ReadonlySet<string> = new Set();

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
    if (this.loops) this.findTraces(this.loops.rounds);
    this.test = this.loops?.rounds.treated((retry) => this.treatment(retry, "drop-all", "drop-idle")) ?? test;
    ({ program: this.program, model: this.model } = pair(this.test, given, asSource));
  }

  /** A survey of `program` in the user's terms, with the races that only a dropped round has. */
  findings(survey: Survey): Findings & { problems: ProblemView[]; bounded: boolean } {
    const { program } = this;
    const boundedAt = this.boundedAt(survey);
    const more = survey.problems.some(({ kind }) => kind === "data-race")
      ? undefined
      : this.droppedRaces(survey);
    return {
      flags: [...new Set([...survey.flags, ...(more?.flags ?? [])])],
      problems: [
        ...survey.problems.map((problem) => viewProblem(program, problem)),
        ...(more?.problems.map((problem) => viewProblem(more.program, problem)) ?? []),
      ],
      loops: this.loops?.view(program, boundedAt),
      bounded: boundedAt.length > 0,
    };
  }

  /** Where the survey found the bound reached, and where it could not tell. */
  boundedAt({ boundedAt, mayBeBoundedAt }: Survey): CodePlace[] {
    return [...boundedAt, ...mayBeBoundedAt.filter((place) => this.open.has(keyAt(this.program, place)))];
  }

  /** A search for races with some failed rounds kept, and what it ran on. Nothing if no such round may race. */
  droppedRaces({
    mayRace,
  }: Survey): (Pick<Survey, "flags" | "problems"> & { program: Program; limits: Limits }) | undefined {
    const program = this.withRoundsKept(mayRace);
    if (!program) return undefined;
    // The round that is kept must not take the place of one that leaves a trace.
    const { unroll } = this.limits;
    const limits = { ...this.limits, unroll: this.traced.size > 0 ? unroll + 1 : Math.max(1, unroll) };
    return { ...findRaces(this.z3, program, this.model, limits), program, limits };
  }

  private treatment(retry: Retry, ifIdle: Treatment, ifTraced: Treatment): Treatment {
    return this.traced.has(keyOf(retry)) ? ifTraced : ifIdle;
  }

  private findTraces(rounds: Rounds): void {
    const keysOf = (retries: readonly Retry[]): Set<string> => new Set(retries.map(keyOf));
    const doubtful = keysOf(rounds.retries.filter(({ isIdle }) => isIdle === "sometimes"));
    const reached = (program: Program, model?: Model): string[] =>
      findBoundsReached(this.z3, program, model, this.limits, (place) =>
        doubtful.has(keyAt(program, place)),
      ).map((place) => keyAt(program, place));
    const probed = (): Program => rounds.treated((retry) => this.treatment(retry, "probe", "drop-idle"));

    const paired = pair(rounds.program, this.given, this.asSource);
    if (keepsLoadsFirst(paired.model)) {
      // Starts from one copy of each loop, and unrolls those whose round turns out to leave a trace in some run.
      while (doubtful.size > 0) {
        const { program, model } = pair(probed(), this.given, this.asSource);
        const found = reached(program, model);
        if (found.length === 0) return;
        for (const key of found) if (doubtful.delete(key)) this.traced.add(key);
      }
      return;
    }
    // What makes a round leave a trace may come from a store after the loop, which a run that is cut off lacks.
    const possible = new Set(doubtful.size > 0 ? reached(withAnyMemory(probed())) : []);
    const kept = rounds.retries.filter((retry) => retry.isIdle === "never" || possible.has(keyOf(retry)));
    if (kept.length > 0) for (const key of doubtful) this.traced.add(key);
    // Where only its branch decides that a loop goes on, a store that waits for the branch has no say in that.
    const waits = storesWaitForBranches(rounds.program, paired);
    const isOpen = ({ isIdle, leadsToWrite }: Retry): boolean =>
      leadsToWrite && (isIdle !== "never" || !waits);
    this.open = keysOf(kept.filter(isOpen));
  }

  /** A race has two events, so one failed round of each loop that may have such an event is enough to show it. */
  private withRoundsKept(mayRace: readonly CodePlace[]): Program | undefined {
    if (!this.loops || mayRace.length === 0) return undefined;
    const { rounds } = this.loops;
    const suspects = new Set(mayRace.map((place) => sourceKey(this.program, place)));
    const isSuspect = ({ thread, isIdle, accesses }: Retry): boolean =>
      isIdle !== "never" &&
      accesses.some((instruction) => suspects.has(sourceKey(rounds.program, { thread, instruction })));
    if (!rounds.retries.some(isSuspect)) return undefined;
    const kept = rounds.treated((retry) =>
      isSuspect(retry)
        ? this.treatment(retry, "keep-only-one", "keep-one-idle")
        : this.treatment(retry, "drop-all", "drop-idle"),
    );
    return pair(kept, this.given, this.asSource).program;
  }
}

function keyOf({ thread, jump }: Retry): string {
  return jumpKey(thread, jump.origin);
}

function keyAt({ threads }: Program, { thread, instruction }: CodePlace): string {
  return jumpKey(thread, threads[thread]!.code[instruction]!.origin);
}

/** No cycle is made of program order and reads-from, so a run that is cut short is allowed if the whole run is. */
function keepsLoadsFirst(model: Model): boolean {
  return model.kind === "table" ? model.order.Ld.St === true : guaranteesOf(model).noThinAir;
}

/** No store can help to decide a branch that comes before it. */
function storesWaitForBranches(
  { controlEndsAtJoin, threads }: Program,
  { program, model }: Pairing,
): boolean {
  // The result of a conditional instruction does not depend on its condition.
  const isConditional = (at: Instruction): boolean => at.kind === "jump" && at.controls !== undefined;
  if (controlEndsAtJoin || threads.some(({ code }) => code.some(isConditional))) return false;
  // The model's guarantees say nothing of a pick dependency, which it may ignore.
  const isPick = (at: Instruction): boolean => at.kind === "assign" && at.isPick === true;
  if (program.threads.some(({ code }) => code.some(isPick))) return false;
  const { noThinAir, coversBranches = false } = guaranteesFor(program, model);
  return noThinAir && coversBranches;
}
