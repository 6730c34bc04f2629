import { register, renamed } from "./expression.js";
import {
  isAccess,
  isDirectional,
  OLD_VALUE,
  type DirectionalFence,
  type Fence,
  type Instruction,
} from "./instruction.js";
import type { Program, Thread } from "./program.js";

/** Gives an instruction's replacement. A jump in it keeps the old target, which is then moved with the code. */
type Replace = (instruction: Instruction, index: number, thread: Thread) => readonly Instruction[];

export function rewriteCode(
  old: readonly Instruction[],
  replace: (instruction: Instruction, index: number) => readonly Instruction[],
): Instruction[] {
  const code: Instruction[] = [];
  const moved = old.map((instruction, index) => {
    const start = code.length;
    code.push(...replace(instruction, index));
    return start;
  });
  return code.map((instruction) =>
    "to" in instruction ? { ...instruction, to: moved[instruction.to] ?? code.length } : instruction,
  );
}

export function rewriteInstructions(program: Program, replace: Replace): Program {
  const threads = program.threads.map((thread) => ({
    ...thread,
    code: rewriteCode(thread.code, (instruction, index) => replace(instruction, index, thread)),
  }));
  return { ...program, threads };
}

/** The fences of a model or machine that stand for a directional one. */
export type FenceMapping = (fence: DirectionalFence) => readonly Fence[];

/** Replaces directional fences, `.aq` and `.rl` by a model's own fences. */
export function mapFences(program: Program, mapping: FenceMapping): Program {
  return rewriteInstructions(program, (instruction) => {
    const { origin } = instruction;
    const fences = (fence: DirectionalFence): Instruction[] =>
      mapping(fence).map((mapped) => ({ kind: "fence", fence: mapped, origin }));
    if (instruction.kind === "fence") {
      if (instruction.fence === "i") return [];
      return isDirectional(instruction.fence) ? fences(instruction.fence) : [instruction];
    }
    if (!isAccess(instruction) || !(instruction.acquire || instruction.release)) return [instruction];
    return [
      ...(instruction.release ? fences(instruction.kind === "load" ? "rw,rw" : "rw,w") : []),
      { ...instruction, acquire: false, release: false },
      ...(instruction.acquire ? fences("r,rw") : []),
    ];
  });
}

/** Makes each read-modify-write, which must always write, a reserved load and a store that cannot fail. */
export function splitAtomics(program: Program): Program {
  const old = "$locked";
  return rewriteInstructions(program, (instruction) => {
    if (instruction.kind !== "rmw") return [instruction];
    const { address, width, unsigned, target, origin } = instruction;
    const access = { address, width, locked: true, origin };
    return [
      { kind: "load", ...access, target: old, unsigned, reserves: true },
      { kind: "storeConditional", ...access, value: renamed(instruction.value, OLD_VALUE, old) },
      ...(target === undefined ? [] : [{ kind: "assign", target, value: register(old), origin } as const]),
    ];
  });
}

/** Drops the instructions that no run can reach, and the jumps that then lead to the next instruction. */
export function withoutDeadCode(program: Program): Program {
  const reachable = new Map(program.threads.map((thread) => [thread, reachableIn(thread)]));
  const live = rewriteInstructions(program, (instruction, index, thread) =>
    reachable.get(thread)!.has(index) ? [instruction] : [],
  );
  return rewriteInstructions(live, (instruction, index) =>
    instruction.kind === "jump" && !instruction.condition && instruction.to === index + 1
      ? []
      : [instruction],
  );
}

function reachableIn({ code }: Thread): Set<number> {
  const reached = new Set([0]);
  for (const index of reached) {
    const instruction = code[index];
    if (!instruction) continue;
    if ("to" in instruction) reached.add(instruction.to);
    if (instruction.kind !== "jump" || instruction.condition) reached.add(index + 1);
  }
  return reached;
}
