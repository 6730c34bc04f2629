import { ONE } from "../../program/expression.js";
import { joinPoints, jumpAfterWait } from "../../program/flow.js";
import {
  OLD_VALUE,
  type AccessInstruction,
  type Instruction,
  type StopCause,
} from "../../program/instruction.js";
import type { Jump } from "../../program/loops/shape.js";
import type { Program } from "../../program/program.js";
import { LimitError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import { FALSE, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import type { PossibleEvent, PossibleJump, PossibleStop } from "./events.js";
import { Expressions } from "./expressions.js";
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
import type { Term } from "./terms.js";

interface AccessParts {
  readonly address?: Content;
  readonly read?: Term;
  readonly data?: Content;
  readonly writes?: Literal;
}

/** A program with its loops unrolled and its registers replaced by terms. */
export class Unfolding {
  readonly expressions: Expressions;
  readonly events: PossibleEvent[] = [];
  readonly jumps: PossibleJump[] = [];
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
    this.expressions = new Expressions(circuit);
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
    for (const [name, value] of initial) registers.set(name, this.expressions.constant(value));
    const retries = (this.retries = new Retries(this.circuit, code, this.unroll));
    const queue = new PathQueue(code, (path, pc) => retries.mayGoTo(path, pc));
    const heads = new Set(
      code.flatMap((at, pc) => (at.kind === "stop" && at.cause === "wait" ? jumpAfterWait(code, pc).to : [])),
    );
    const nothingYet = { backwardJumps: new Map(), control: new Map(), rounds: new Map() };
    queue.push({ pc: 0, guard: { literal: TRUE }, registers, reservation: NO_EVENTS, ...nothingYet }, 0);

    for (let paths; (paths = queue.take()).length > 0;) {
      const path = paths.length === 1 ? paths[0]! : join(this.circuit, this.expressions.terms, paths);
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
    const { circuit, expressions } = this;
    switch (instruction.kind) {
      case "assign": {
        const content = expressions.compute(instruction.value, path);
        path.registers.set(instruction.target, instruction.isPick ? throughPick(circuit, content) : content);
        return;
      }
      case "jump":
        return this.branch(thread, instruction, path, queue);
      case "stop": {
        const { code } = this.program.threads[thread]!;
        const stopped = fork(circuit, path, expressions.test(instruction.condition, path).holds);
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
        if (instruction.target !== undefined)
          failed.registers.set(instruction.target, expressions.constant(1n));
        return queue.push(failed, instruction.to);
      }
      case "fence":
        return this.addEvent(thread, instruction, path, {});
      default:
        return this.access(thread, instruction, path);
    }
  }

  private branch(thread: number, instruction: Jump, path: Path, queue: PathQueue): void {
    const { circuit, expressions } = this;
    const { condition = ONE, controls, to } = instruction;
    const { term, sources } = expressions.compute(condition, path);
    const [executed, position] = [path.guard.literal, this.events.length];
    this.jumps.push({ thread, instruction, executed, position, control: controlOf(circuit, path) });
    if (controls !== "nothing") {
      const end = controls ? to : (this.joins[thread]?.[path.pc] ?? Infinity);
      const earlier = path.control.get(end) ?? NO_EVENTS;
      path.control = new Map(path.control).set(end, union(circuit, earlier, sources));
    }
    // Both sides of a branch to the next instruction are the same path.
    if (to !== path.pc + 1)
      this.jump(thread, fork(circuit, path, expressions.conditions.isNonzero(term)), to, queue);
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
    const { circuit, expressions } = this;
    const id = this.events.length;
    const executed = path.guard.literal;
    const address = expressions.compute(instruction.address, path);
    const reads = instruction.kind === "load" || instruction.kind === "rmw";
    const read = reads ? expressions.terms.read(id) : undefined;
    const result = reads
      ? expressions.extend(read!, instruction.width, !instruction.unsigned, executed)
      : expressions.terms.constant(0n);

    let writes = FALSE;
    let data: Content | undefined;
    if (instruction.kind !== "load") {
      path.registers.set(OLD_VALUE, { term: result, sources: NO_EVENTS });
      const condition = expressions.test((instruction.kind === "rmw" && instruction.condition) || ONE, path);
      writes = circuit.and(executed, condition.holds);
      const value = expressions.compute(instruction.value, path, writes);
      const term = expressions.extend(value.term, instruction.width, true, writes);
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
    { address, read, data, writes = FALSE }: AccessParts,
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

  private count(): void {
    this.circuit.grow();
    if (++this.instructions > LIMITS.instructions) {
      throw new LimitError(`the unrolled program passes the limit of ${LIMITS.instructions} instructions`);
    }
  }
}

function pairedLoadOf(instruction: Instruction, path: Path): EventSet {
  if (instruction.kind === "storeConditional") return path.reservation;
  const isSecondHalf = instruction.kind === "store" && instruction.completes;
  return isSecondHalf ? path.registers.get(instruction.completes)!.sources : NO_EVENTS;
}
