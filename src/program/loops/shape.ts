import type { Instruction } from "../instruction.js";
import type { Program } from "../program.js";

/** The backward jumps to one place. */
export interface Loop {
  readonly head: number;
  readonly jumps: readonly number[];
  /** What a round may pass on its way from the head to one of those jumps. */
  readonly body: ReadonlySet<number>;
  /** A run may come to one of the jumps without having passed the head. */
  readonly hasSideEntry: boolean;
}

export type Jump = Extract<Instruction, { kind: "jump" }>;

export function jumpsBack(instruction: Instruction, pc: number): instruction is Jump {
  if (instruction.kind !== "jump" || instruction.to > pc) return false;
  // `do { … } while (0)` is no loop.
  return instruction.condition?.kind !== "constant" || instruction.condition.value !== 0n;
}

export function hasLoops({ threads }: Program): boolean {
  return threads.some(({ code }) => code.some(jumpsBack));
}

export function successorsOf(code: readonly Instruction[], pc: number): number[] {
  const instruction = code[pc];
  if (!instruction) return [];
  if (!("to" in instruction)) return [pc + 1];
  return instruction.kind === "jump" && !instruction.condition ? [instruction.to] : [pc + 1, instruction.to];
}

export function predecessorsIn(code: readonly Instruction[]): number[][] {
  const predecessors = Array.from({ length: code.length + 1 }, (): number[] => []);
  for (const pc of code.keys()) for (const next of successorsOf(code, pc)) predecessors[next]!.push(pc);
  return predecessors;
}

export function reachable<T>(starts: Iterable<T>, next: (item: T) => readonly T[]): Set<T> {
  const reached = new Set(starts);
  for (const item of reached) for (const other of next(item)) reached.add(other);
  return reached;
}

/** The backward jumps by their target, outermost first. */
export function jumpsByHead(code: readonly Instruction[]): [head: number, jumps: number[]][] {
  const heads = new Map<number, number[]>();
  code.forEach((at, pc) => jumpsBack(at, pc) && heads.set(at.to, [...(heads.get(at.to) ?? []), pc]));
  return [...heads].sort(([first], [second]) => first - second);
}

export function loopsIn(code: readonly Instruction[]): Loop[] {
  const predecessors = predecessorsIn(code);
  return jumpsByHead(code).flatMap(([head, all]): Loop[] => {
    const leadsBack = reachable(all, (pc) => (pc === head ? [] : predecessors[pc]!));
    const body = reachable([head], (pc) => successorsOf(code, pc).filter((next) => leadsBack.has(next)));
    const jumps = all.filter((pc) => body.has(pc));
    const hasSideEntry = leadsBack.size > body.size;
    return jumps.length > 0 ? [{ head, jumps, body, hasSideEntry }] : [];
  });
}
