import { newLabel, type Label } from "../../../program/assemble.js";
import { constant, ONE, ZERO } from "../../../program/expression.js";
import type { Value } from "../../../program/value.js";
import { cached } from "../../../text/cached.js";
import { InputError, type Place } from "../../../text/errors.js";
import { LIMITS, TOO_MANY_THREADS } from "../../../text/limits.js";
import { grouped } from "../../../text/words.js";
import type { PlacedAction, Step } from "../lower/code.js";
import { setBy, withValues } from "../lower/steps.js";
import type { LoweredThread } from "../lower/thread.js";
import type { FunctionDefinition } from "../parse/syntax.js";
import { orderIn } from "../vocabulary.js";
import { Footprint } from "./footprint.js";
import { Regions } from "./regions.js";
import type { SetUp } from "./set-up.js";

/** How many steps are carried out for one loop or branch, before it is left to the engines. */
const MOST_STEPS = 500_000;

export interface CreatedThread extends LoweredThread {
  readonly definition: FunctionDefinition;
}

/** Lowers the thread of this number. Its argument is absent if only a run can tell it. */
export type Start = (
  number: number,
  routine: Value,
  argument: Value | undefined,
) => CreatedThread | undefined;

/**
 * Walks through `main` to find its threads. What it cannot carry out on the way is left in `setUp.rest`, where a
 * `create` has its thread's number as `routine`, and a `join` as `value`.
 */
export class MainWalk {
  readonly threads: CreatedThread[] = [];
  private readonly joined = new Set<number>();
  private readonly regions: Regions;
  /** The statements that change an atomic object in an operand that is unsequenced with another. */
  private readonly openOrders = new Set<Place | undefined>();
  private readonly spanOfIds: number = 0;
  private readonly lastThreadStep: number;
  private rounds = 0;

  constructor(
    private readonly steps: readonly Step[],
    readonly setUp: SetUp,
    private readonly start: Start,
  ) {
    this.regions = new Regions(steps);
    this.lastThreadStep = steps.findLastIndex(({ kind }) => kind === "create" || kind === "join");
    for (const step of steps) {
      if (step.kind === "label" || !step.sequencing) continue;
      this.spanOfIds = Math.max(this.spanOfIds, step.sequencing.id + 1);
      if ("address" in step && step.kind !== "load" && orderIn(step.tags))
        this.openOrders.add(step.origin.place);
    }
    for (let pc = 0, count = 0; pc < steps.length; count++) {
      const end = this.regions.endOf(pc) ?? pc;
      const step = steps[pc]!;
      if (step.kind !== "label" && (count > MOST_STEPS || setUp.rest.length > LIMITS.instructions))
        throw refusal(
          step,
          `the loop that creates or joins threads does not end within ${grouped(count)} steps`,
        );
      pc = end > pc + 1 ? (this.carryOutRegion(pc, end) ?? this.leaveRegion(pc, end)) : this.single(pc);
    }
    setUp.rest.push(steps.at(-1)!);
  }

  /** The next index, if the step needs no run. */
  private carryOut(pc: number): number | undefined {
    const { setUp } = this;
    const step = this.steps[pc]!;
    if (step.kind === "label") return pc + 1;
    if (setUp.keepsWork && this.isWork(step, pc)) return undefined;
    if (step.kind !== "jump" && step.kind !== "stop")
      return !(step.sequencing && this.openOrders.has(step.origin.place)) && setUp.carryOut(step)
        ? pc + 1
        : undefined;
    const condition = step.condition ? setUp.valueOf(step.condition) : 1n;
    if (!condition) return condition === undefined ? undefined : pc + 1;
    if (step.kind === "jump") return this.regions.indexOf(step.label);
    setUp.leave({ ...step, condition: ONE });
    return this.steps.length;
  }

  /** Whether a step is left to be timed. Up to the last creation or join, a load may tell which threads there are. */
  private isWork(step: PlacedAction, pc: number): boolean {
    if ("address" in step) return !step.isHandle && (step.kind !== "load" || pc > this.lastThreadStep);
    const head = step.kind === "jump" ? this.regions.indexOf(step.label) : Infinity;
    return step.kind === "fence" || (head <= pc && this.regions.endOf(head) !== undefined);
  }

  private carryOutRegion(from: number, to: number): number | undefined {
    const takeBack = this.setUp.checkpoint();
    let pc: number | undefined = from;
    for (let count = 0; pc !== undefined && pc < to; count++)
      pc = count < MOST_STEPS ? this.carryOut(pc) : undefined;
    if (pc === undefined) takeBack();
    return pc;
  }

  private leaveRegion(from: number, to: number): number {
    const { setUp, regions } = this;
    const region = this.steps.slice(from, to);
    const { origin } = region.find((step) => step.kind !== "label")!;
    for (const target of new Set(region.flatMap((step) => setBy(step) ?? []))) {
      const value = setUp.register(target);
      if (value !== undefined) setUp.leave({ kind: "assign", target, value: constant(value), origin });
    }
    const copies = new Map<Label, Label>();
    const copyOf = (label: Label): Label => (regions.isExit(label) ? label : cached(copies, label, newLabel));
    for (const step of region) {
      if (step.kind !== "label") this.leave("label" in step ? { ...step, label: copyOf(step.label) } : step);
      else if (!regions.isExit(step)) setUp.leave(copyOf(step));
    }
    return to;
  }

  private single(pc: number): number {
    const step = this.steps[pc]!;
    const next = this.carryOut(pc);
    if (next !== undefined && next <= pc) this.rounds++;
    if (next !== undefined || step.kind === "label") return next!;
    if (step.kind === "create") this.create(step);
    else if (step.kind === "join") this.join(step);
    else if (!("label" in step) || this.regions.isExit(step.label)) this.leave(step);
    else
      throw refusal(
        step,
        "which threads are created or joined must not depend on what threads do, but here it may",
      );
    return pc + 1;
  }

  private leave(step: PlacedAction): void {
    const { setUp } = this;
    const { sequencing, origin } = step;
    if ("label" in step && this.regions.isExit(step.label)) setUp.mayHaveLeft = true;
    // With no other thread running, the order of two loads changes nothing.
    const isOpen = this.joined.size < this.threads.length || this.openOrders.has(origin.place);
    // Each round that has been walked through is a copy, whose operands are unsequenced only among themselves.
    const shift = this.rounds * this.spanOfIds;
    const shifted = sequencing && {
      id: sequencing.id + shift,
      notAfter: sequencing.notAfter.map(({ from, to }) => ({ from: from + shift, to: to + shift })),
    };
    setUp.leave(
      withValues({ ...step, sequencing: isOpen ? shifted : undefined }, (name) => setUp.registers.get(name)),
    );
  }

  private create(step: PlacedAction & { kind: "create" }): void {
    const { setUp, threads } = this;
    const number = threads.length + 1;
    if (number === LIMITS.threads) throw refusal(step, TOO_MANY_THREADS);
    if (setUp.mayHaveLeft)
      throw refusal(step, "main may have returned by now, so it has no fixed number of threads");
    const [routine, argument] = [setUp.valueOf(step.routine), setUp.valueOf(step.value)];
    const thread = routine === undefined ? undefined : this.start(number, routine, argument);
    if (!thread) throw refusal(step, "a thread must start in a function that is known when the file is read");
    threads.push(thread);
    if (setUp.isOrdered || argument === undefined) {
      // A known argument is in the thread's register already, and never passes through memory.
      const value = argument === undefined ? step.value : ZERO;
      this.leave({ ...step, routine: constant(BigInt(number)), value });
      setUp.isOrdered = true;
    }
    setUp.started(new Footprint(thread.steps, thread.registers));
    setUp.registers.set(step.target, BigInt(number + 1));
  }

  private join(step: PlacedAction & { kind: "join" }): void {
    const handle = this.setUp.valueOf(step.value);
    if (handle === undefined)
      throw refusal(step, "which thread this joins must not depend on what threads do, but here it may");
    const number = Number(handle) - 1;
    if (!this.threads[number - 1]) throw refusal(step, "this joins a thread that has not been created");
    if (this.joined.has(number)) throw refusal(step, "this joins a thread that has been joined already");
    this.joined.add(number);
    this.leave({ ...step, value: constant(BigInt(number)) });
  }
}

function refusal({ origin }: PlacedAction, problem: string): InputError {
  return new InputError(problem, origin.place);
}
