import type { Expression } from "../../program/expression.js";
import { joinPoints, jumpAfterWait } from "../../program/flow.js";
import {
  OLD_VALUE,
  type AccessInstruction,
  type Instruction,
  type StopCause,
} from "../../program/instruction.js";
import type { Program } from "../../program/program.js";
import { areUnsequenced } from "../../program/sequencing.js";
import { LimitError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import { Conditions } from "./conditions.js";
import {
  controlOf,
  fork,
  iterations,
  join,
  NO_EVENTS,
  PathQueue,
  throughPick,
  union,
  type Content,
  type EventSet,
  type Path,
} from "./paths.js";
import { Retries } from "./retries.js";
import { Terms, type Term } from "./terms.js";

/** An access or fence that some run may execute. Within a thread, ids follow the order in which the code runs. */
export interface PossibleEvent {
  readonly id: number;
  readonly thread: number;
  readonly pc: number;
  /** Tells apart the copies of an instruction that one run executes. */
  readonly round: number;
  readonly instruction: Instruction;
  readonly executed: Literal;
  /** Differs from `executed` in a store only for a compare-and-swap. */
  readonly writes: Literal;
  readonly address?: Term;
  readonly read?: Term;
  readonly written?: Term;
  readonly dependencies: { readonly address: EventSet; readonly data: EventSet; readonly control: EventSet };
  /** For a store-conditional, its load-reserved. For the second half of an atomic, the first. */
  readonly reservation: EventSet;
}

/** Whether two events come from operands that C does not order. */
export function isUnsequenced(first: PossibleEvent, second: PossibleEvent): boolean {
  return (
    first.thread === second.thread &&
    first.round === second.round &&
    areUnsequenced(first.instruction.sequencing, second.instruction.sequencing)
  );
}

/** Program order, should both events be executed. */
export function precedes(first: PossibleEvent, second: PossibleEvent): boolean {
  return first.thread === second.thread && first.id < second.id && !isUnsequenced(first, second);
}

function pairedLoadOf(instruction: Instruction, path: Path): EventSet {
  if (instruction.kind === "storeConditional") return path.reservation;
  const isSecondHalf = instruction.kind === "store" && instruction.completes;
  return isSecondHalf ? path.registers.get(instruction.completes)!.sources : NO_EVENTS;
}

/** A jump that some run may execute. */
export interface PossibleJump {
  readonly thread: number;
  readonly instruction: Instruction;
  readonly executed: Literal;
  /** How many possible events come before it. */
  readonly position: number;
  /** What the earlier branches depend on. */
  readonly control: EventSet;
}

/** A place at which some run may go no further: a `stop`, or a jump at the loop bound. */
export interface PossibleStop {
  readonly thread: number;
  readonly pc: number;
  readonly cause: StopCause;
  readonly literal: Literal;
  /** For a wait, the events of its round. */
  readonly round: EventSet;
}

/** A program with its loops unrolled and its registers replaced by terms. */
export class Unfolding {
  readonly terms = new Terms();
  readonly events: PossibleEvent[] = [];
  readonly jumps: PossibleJump[] = [];
  readonly conditions: Conditions;
  /** Operations that might have no result, each with the condition under which it is computed. */
  readonly computations: { guard: Literal; term: Term }[] = [];
  /** For each thread, its store-conditionals' choices. */
  readonly attempts: { reached: Literal; fails: Literal }[][];
  readonly finalRegisters: ReadonlyMap<string, Content>[];
  readonly stops: PossibleStop[] = [];
  /** Some thread stops, so the run has no final state. */
  cut: Literal = FALSE;
  /** Some thread takes a backward jump. */
  loops: Literal = FALSE;
  private instructions = 0;
  /** Of the thread that is being unfolded. */
  private retries!: Retries;
  private readonly joins: readonly (readonly (number | undefined)[])[];

  constructor(
    private readonly circuit: Circuit,
    readonly program: Program,
    private readonly unroll: number,
  ) {
    this.conditions = new Conditions(circuit, this.terms);
    this.joins = program.controlEndsAtJoin ? program.threads.map(joinPoints) : [];
    this.attempts = program.threads.map(() => []);
    this.finalRegisters = program.threads.map((_, thread) => {
      const first = this.events.length;
      const registers = this.unfoldThread(thread);
      for (const event of this.events.slice(first)) {
        if (event.read && event.written && this.retries.rulesOut(event.writes))
          this.events[event.id] = { ...event, writes: FALSE, written: undefined };
      }
      return registers;
    });
  }

  private unfoldThread(thread: number): ReadonlyMap<string, Content> {
    const { code, registers: initial } = this.program.threads[thread]!;
    const registers = new Map<string, Content>();
    for (const [name, value] of initial) registers.set(name, this.independent(value));
    const retries = (this.retries = new Retries(this.circuit, code, this.unroll));
    const queue = new PathQueue(code, (path, pc) => retries.mayGoTo(path, pc));
    const heads = new Set(
      code.flatMap((at, pc) => (at.kind === "stop" && at.cause === "wait" ? jumpAfterWait(code, pc).to : [])),
    );
    const nothingYet = { backwardJumps: new Map(), control: new Map(), rounds: new Map() };
    queue.push({ pc: 0, guard: { literal: TRUE }, registers, reservation: NO_EVENTS, ...nothingYet }, 0);

    for (let paths; (paths = queue.take()).length > 0;) {
      const path = paths.length === 1 ? paths[0]! : join(this.circuit, this.terms, paths);
      const instruction = code[path.pc];
      if (!instruction) return path.registers;
      this.count();
      const skipping = retries.skipRound(path);
      if (skipping) queue.push(skipping, path.pc);
      if (path.guard.literal === FALSE) continue;
      if (path.control.has(path.pc))
        path.control = new Map([...path.control].filter(([end]) => end !== path.pc));
      if (heads.has(path.pc)) path.rounds = new Map(path.rounds).set(path.pc, NO_EVENTS);
      this.execute(thread, instruction, path, queue);
      queue.push(path, path.pc + 1);
    }
    return new Map();
  }

  private execute(thread: number, instruction: Instruction, path: Path, queue: PathQueue): void {
    const { circuit } = this;
    switch (instruction.kind) {
      case "assign": {
        const { term, sources } = this.compute(instruction.value, path);
        path.registers.set(instruction.target, {
          term,
          sources: instruction.isPick ? throughPick(circuit, sources) : sources,
        });
        return;
      }
      case "jump": {
        const condition = instruction.condition
          ? this.compute(instruction.condition, path)
          : this.independent(1n);
        const { guard, control } = path;
        this.jumps.push({
          thread,
          instruction,
          executed: guard.literal,
          position: this.events.length,
          control: controlOf(circuit, path),
        });
        const end = instruction.controls ? instruction.to : (this.joins[thread]?.[path.pc] ?? Infinity);
        if (instruction.controls !== "nothing")
          path.control = new Map(control).set(
            end,
            union(circuit, control.get(end) ?? NO_EVENTS, condition.sources),
          );
        // Both sides of a branch to the next instruction are the same path.
        if (instruction.to !== path.pc + 1)
          this.jump(
            thread,
            fork(circuit, path, this.conditions.isNonzero(condition.term)),
            instruction.to,
            queue,
          );
        return;
      }
      case "stop": {
        const { code } = this.program.threads[thread]!;
        const stopped = fork(
          circuit,
          path,
          this.conditions.isNonzero(this.compute(instruction.condition, path).term),
        );
        if (instruction.exits) return queue.push(stopped, code.length);
        const round =
          instruction.cause === "wait" ? path.rounds.get(jumpAfterWait(code, path.pc).to) : undefined;
        return this.stop(thread, stopped, instruction.cause, round);
      }
      case "mayFail": {
        const fails = circuit.variable(`sc_fails_${this.instructions}`);
        this.attempts[thread]!.push({ reached: path.guard.literal, fails });
        const failed = fork(circuit, path, fails);
        if (!instruction.keepsReservation) failed.reservation = NO_EVENTS;
        if (instruction.target !== undefined) failed.registers.set(instruction.target, this.independent(1n));
        return queue.push(failed, instruction.to);
      }
      case "fence":
        return this.addEvent(thread, instruction, path, {});
      default:
        return this.access(thread, instruction, path);
    }
  }

  /** Counts jumps without `countJump` on purpose: the machines and the replay of witnesses use that to check this. */
  private jump(thread: number, path: Path, to: number, queue: PathQueue): void {
    if (to <= path.pc) {
      const taken = path.backwardJumps.get(to) ?? 0;
      if (taken >= this.unroll) return this.stop(thread, this.retries.ifNoneSkipped(path), "bound");
      this.loops = this.circuit.or(this.loops, path.guard.literal);
      path.backwardJumps = new Map(path.backwardJumps).set(to, taken + 1);
    }
    queue.push(path, to);
  }

  private stop(thread: number, path: Path, cause: StopCause, round: EventSet = NO_EVENTS): void {
    const { pc, guard } = path;
    if (guard.literal === FALSE || !this.retries.mayGoTo(path, Infinity)) return;
    this.stops.push({ thread, pc, cause, literal: guard.literal, round });
    this.cut = this.circuit.or(this.cut, guard.literal);
  }

  /** Some thread stops for one of these causes. */
  stopsFor(...causes: StopCause[]): Literal {
    return this.circuit.any(
      this.stops.flatMap(({ cause, literal }) => (causes.includes(cause) ? literal : [])),
    );
  }

  private access(thread: number, instruction: AccessInstruction, path: Path): void {
    const { circuit, terms } = this;
    const id = this.events.length;
    const executed = path.guard.literal;
    const address = this.compute(instruction.address, path);
    const reads = instruction.kind === "load" || instruction.kind === "rmw";
    const read = reads ? terms.read(id) : undefined;
    const result = reads
      ? this.noted(terms.extend(read!, instruction.width, !instruction.unsigned), executed)
      : terms.constant(0n);

    let writes = FALSE;
    let data: Content | undefined;
    if (instruction.kind !== "load") {
      path.registers.set(OLD_VALUE, { term: result, sources: NO_EVENTS });
      const test = instruction.kind === "rmw" && instruction.condition;
      const condition = test ? this.compute(test, path) : this.independent(1n);
      writes = circuit.and(executed, this.conditions.isNonzero(condition.term));
      const value = this.compute(instruction.value, path, writes);
      const term = this.noted(terms.extend(value.term, instruction.width, true), writes);
      data = { term, sources: union(circuit, value.sources, condition.sources) };
      path.registers.delete(OLD_VALUE);
    }
    this.addEvent(thread, instruction, path, { address, read, data, writes });

    const itself: EventSet = new Map([[id, TRUE]]);
    if (path.rounds.size > 0)
      path.rounds = new Map([...path.rounds].map(([head, round]) => [head, union(circuit, round, itself)]));
    if (instruction.kind === "load" && instruction.reserves) path.reservation = itself;
    if (instruction.kind === "storeConditional") path.reservation = NO_EVENTS;
    if (instruction.kind !== "store" && instruction.target !== undefined) {
      path.registers.set(instruction.target, { term: result, sources: itself });
    }
  }

  private addEvent(
    thread: number,
    instruction: Instruction,
    path: Path,
    {
      address,
      read,
      data,
      writes = FALSE,
    }: { address?: Content; read?: Term; data?: Content; writes?: Literal },
  ): void {
    if (this.events.length >= LIMITS.events) {
      throw new LimitError(`the unrolled program passes the limit of ${LIMITS.events} events`);
    }
    this.events.push({
      id: this.events.length,
      thread,
      pc: path.pc,
      round: iterations(path),
      instruction,
      executed: path.guard.literal,
      writes,
      address: address?.term,
      read,
      written: data?.term,
      dependencies: {
        address: address?.sources ?? NO_EVENTS,
        data: data?.sources ?? NO_EVENTS,
        control: controlOf(this.circuit, path),
      },
      reservation: pairedLoadOf(instruction, path),
    });
  }

  private compute(expression: Expression, path: Path, guard: Literal = path.guard.literal): Content {
    const { circuit, terms } = this;
    switch (expression.kind) {
      case "constant":
        return this.independent(expression.value);
      case "register":
        return path.registers.get(expression.name) ?? this.independent(0n);
      case "extend": {
        const { term, sources } = this.compute(expression.operand, path, guard);
        return { term: this.noted(terms.extend(term, expression.width, expression.signed), guard), sources };
      }
      case "binary": {
        const left = this.compute(expression.left, path, guard);
        const right = this.compute(expression.right, path, guard);
        const term = this.noted(terms.binary(expression.operator, left.term, right.term), guard);
        return { term, sources: union(circuit, left.sources, right.sources) };
      }
      case "select": {
        const condition = this.compute(expression.condition, path, guard);
        const chosen = this.conditions.isNonzero(condition.term);
        const then = this.compute(expression.then, path, circuit.and(guard, chosen));
        const otherwise = this.compute(expression.otherwise, path, circuit.and(guard, not(chosen)));
        const sources = union(circuit, condition.sources, union(circuit, then.sources, otherwise.sources));
        return { term: terms.choice(chosen, then.term, otherwise.term), sources };
      }
    }
  }

  private independent(value: bigint): Content {
    return { term: this.terms.constant(value), sources: NO_EVENTS };
  }

  private noted(term: Term, guard: Literal): Term {
    if (term.kind === "binary" || term.kind === "extend") this.computations.push({ guard, term });
    return term;
  }

  private count(): void {
    this.circuit.grow();
    if (++this.instructions > LIMITS.instructions) {
      throw new LimitError(`the unrolled program passes the limit of ${LIMITS.instructions} instructions`);
    }
  }
}
