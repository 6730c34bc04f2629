import { isAccess, OLD_VALUE, registersRead, targetOf, type Instruction } from "./instruction.js";
import { predecessorsIn, reachable, successorsOf, type Jump } from "./loops/shape.js";
import type { Thread } from "./program.js";

// What can be told from a thread's code alone.

/** The registers that may hold something that the thread has read, or computed from that. */
export function dependentRegisters(code: readonly Instruction[]): Set<string> {
  const fed = new Set([OLD_VALUE]);
  for (let size = 0; size < fed.size;) {
    size = fed.size;
    for (const instruction of code) {
      const target = targetOf(instruction);
      if (target && (isAccess(instruction) || registersRead(instruction).some((name) => fed.has(name))))
        fed.add(target);
    }
  }
  return fed;
}

/** Whether a value that the thread reads may have a say in what it stores, where, or whether. */
export function loadsMayFeedStores({ code }: Thread): boolean {
  const fed = dependentRegisters(code);
  const usesFed = (instruction: Instruction): boolean =>
    registersRead(instruction).some((name) => fed.has(name));
  const stores = code.filter((instruction) => isAccess(instruction) && instruction.kind !== "load");
  const branches = code.filter(({ kind }) => kind === "jump" || kind === "stop");
  return stores.length > 0 && [...stores, ...branches].some(usesFed);
}

/**
 * For each instruction, the first that every way from it to the thread's end must pass: its immediate post-dominator,
 * by the algorithm of Cooper, Harvey and Kennedy. Nothing if no way leads to the end.
 */
export function joinPoints({ code }: Thread): (number | undefined)[] {
  const end = code.length;
  const predecessors = predecessorsIn(code);

  // Breadth first from the end, which puts each instruction after those that it must pass.
  const order = reachable([end], (pc) => predecessors[pc]!);
  const rank = new Map([...order].map((pc, index) => [pc, index]));
  const joins: (number | undefined)[] = [];
  joins[end] = end;
  const meet = (first: number, second: number): number => {
    while (first !== second) {
      if (rank.get(first)! > rank.get(second)!) first = joins[first]!;
      else second = joins[second]!;
    }
    return first;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const pc of [...order].slice(1)) {
      const join = successorsOf(code, pc)
        .filter((next) => joins[next] !== undefined)
        .reduce(meet);
      changed ||= join !== joins[pc];
      joins[pc] = join;
    }
  }
  // A jump that is an event is a processor's own branch, which no compiler takes out.
  return joins.map((join, pc) => (code[pc]?.kind === "jump" && code[pc].tags ? undefined : join));
}

/** The backward jump of the loop in which the `stop` at `pc` waits. It is the next jump in the code. */
export function jumpAfterWait(code: readonly Instruction[], pc: number): Jump {
  return code.slice(pc).find((instruction) => instruction.kind === "jump")!;
}
