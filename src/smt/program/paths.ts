import type { Instruction } from "../../program/instruction.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import type { Term, Terms } from "./terms.js";

/** A set of earlier events, each with the condition under which it is a member. */
export type EventSet = ReadonlyMap<number, Literal>;
export const NO_EVENTS: EventSet = new Map();

/** What a register holds, and the events that it depends on. One that does so through a pick has the key `~id`. */
export interface Content {
  readonly term: Term;
  readonly sources: EventSet;
}

/** The condition for reaching a point. It remembers its branch, so that both sides joined give `parent` again. */
export interface Guard {
  readonly literal: Literal;
  readonly parent?: Guard;
  readonly side?: Literal;
}

/** All the runs of a thread that reach one instruction after the same number of loop iterations. */
export interface Path {
  pc: number;
  guard: Guard;
  backwardJumps: ReadonlyMap<number, number>;
  readonly registers: Map<string, Content>;
  /** What the branches so far depend on, by the instruction at which that ends. */
  control: ReadonlyMap<number, EventSet>;
  /** The load-reserved that a store-conditional would pair with. */
  reservation: EventSet;
  /** For the head of each loop that can wait, the events since the path last passed it. */
  rounds: ReadonlyMap<number, EventSet>;
}

/** How many backward jumps the path has taken in its nest of loops. */
export function iterations(path: Path): number {
  return [...path.backwardJumps.values()].reduce((sum, count) => sum + count, 0);
}

export function union(circuit: Circuit, first: EventSet, second: EventSet): EventSet {
  if (second.size === 0 || first === second) return first;
  if (first.size === 0) return second;
  const both = new Map(first);
  for (const [event, literal] of second) both.set(event, circuit.or(both.get(event) ?? FALSE, literal));
  return both;
}

/** The same value, with each source as one that passes through a pick. */
export function throughPick(circuit: Circuit, { term, sources }: Content): Content {
  const picked = [...sources].filter(([key]) => key < 0);
  const direct = [...sources].filter(([key]) => key >= 0).map(([id, literal]) => [~id, literal] as const);
  return { term, sources: union(circuit, new Map(picked), new Map(direct)) };
}

/** The ids of the sources that pass through a pick, or of those that do not. */
export function sourcesBy(way: "pick" | "direct", sources: EventSet): EventSet {
  if (sources.size === 0) return sources;
  const found = new Map<number, Literal>();
  for (const [key, literal] of sources)
    if (key < 0 === (way === "pick")) found.set(key < 0 ? ~key : key, literal);
  return found;
}

/** The events that whatever the path does next depends on by control. */
export function controlOf(circuit: Circuit, { control }: Path): EventSet {
  let all = NO_EVENTS;
  for (const sources of control.values()) all = union(circuit, all, sources);
  return all;
}

/** Splits off the runs in which `side` holds, and leaves `path` with the others. */
export function fork(circuit: Circuit, path: Path, side: Literal): Path {
  const parent = path.guard;
  const under = (literal: Literal): Guard =>
    literal === TRUE ? parent : { literal: circuit.and(parent.literal, literal), parent, side: literal };
  path.guard = under(not(side));
  return {
    ...path,
    guard: under(side),
    registers: side === FALSE ? path.registers : new Map(path.registers),
  };
}

/** Joins paths that exclude each other. */
export function join(circuit: Circuit, terms: Terms, paths: readonly Path[]): Path {
  const joinTwo = (first: Path, second: Path, guard: Guard): Path => {
    const isFirst = first.guard.literal;
    const either = (ifFirst: EventSet, ifSecond: EventSet): EventSet => {
      if (ifFirst === ifSecond) return ifFirst;
      const members = [...new Set([...ifFirst.keys(), ...ifSecond.keys()])].map(
        (event): [number, Literal] => {
          const [left, right] = [ifFirst.get(event) ?? FALSE, ifSecond.get(event) ?? FALSE];
          return [
            event,
            left === right ? left : circuit.or(circuit.and(isFirst, left), circuit.and(not(isFirst), right)),
          ];
        },
      );
      return new Map(members);
    };
    const unset: Content = { term: terms.constant(0n), sources: NO_EVENTS };
    const registers = new Map<string, Content>();
    for (const name of new Set([...first.registers.keys(), ...second.registers.keys()])) {
      const [left, right] = [first.registers.get(name) ?? unset, second.registers.get(name) ?? unset];
      registers.set(name, {
        term: terms.choice(isFirst, left.term, right.term),
        sources: either(left.sources, right.sources),
      });
    }
    const eitherByPc = (part: "control" | "rounds"): Map<number, EventSet> =>
      new Map(
        [...first[part].keys(), ...second[part].keys()].map((pc) => [
          pc,
          either(first[part].get(pc) ?? NO_EVENTS, second[part].get(pc) ?? NO_EVENTS),
        ]),
      );
    return {
      ...first,
      guard,
      registers,
      control: eitherByPc("control"),
      rounds: eitherByPc("rounds"),
      reservation: either(first.reservation, second.reservation),
    };
  };

  const joined: Path[] = [];
  for (let path of paths) {
    for (;;) {
      const { parent, side } = path.guard;
      const sibling = joined.findIndex(
        ({ guard }) => parent && guard.parent === parent && guard.side === not(side!),
      );
      if (sibling < 0) break;
      path = joinTwo(joined.splice(sibling, 1)[0]!, path, parent!);
    }
    joined.push(path);
  }
  return joined.reduce((first, second) =>
    joinTwo(first, second, { literal: circuit.or(first.guard.literal, second.guard.literal) }),
  );
}

/** Hands out a thread's paths so that each comes after all that lead to it, with loops unrolled. */
export class PathQueue {
  private waiting: Path[] = [];
  /** For each instruction, where the nest of loops around it starts, or the instruction itself. */
  private readonly nestStart: number[];

  constructor(
    code: readonly Instruction[],
    private readonly admits: (path: Path, pc: number) => boolean,
  ) {
    this.nestStart = new Array<number>(code.length + 1);
    for (let pc = code.length, start = pc; pc >= 0; pc--) {
      const instruction = code[pc];
      start = Math.min(start, pc, instruction?.kind === "jump" ? instruction.to : pc);
      this.nestStart[pc] = start;
    }
    // Overlapping loops form one nest.
    this.nestStart.forEach((start, pc) => (this.nestStart[pc] = this.nestStart[start]!));
  }

  /** Queues `path` to go on at `pc`. No jump leads back into a nest, so its counts end with it. */
  push(path: Path, pc: number): void {
    if (path.guard.literal === FALSE || !this.admits(path, pc)) return;
    if (path.backwardJumps.size > 0 && this.nestStart[pc] !== this.nestStart[path.pc])
      path.backwardJumps = new Map();
    path.pc = pc;
    this.waiting.push(path);
  }

  /** The paths that meet at the earliest waiting point. */
  take(): Path[] {
    if (this.waiting.length <= 1) return this.waiting.splice(0);
    const compare = (left: Path, right: Path): number =>
      this.nestStart[left.pc]! - this.nestStart[right.pc]! ||
      iterations(left) - iterations(right) ||
      left.pc - right.pc;
    const first = this.waiting.reduce((best, path) => (compare(path, best) < 0 ? path : best));
    const meets = (path: Path): boolean =>
      compare(path, first) === 0 &&
      [...path.backwardJumps].every(([to, count]) => first.backwardJumps.get(to) === count);
    const taken = this.waiting.filter(meets);
    this.waiting = this.waiting.filter((path) => !taken.includes(path));
    return taken;
  }
}
