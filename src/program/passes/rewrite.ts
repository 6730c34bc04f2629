import { binary, constant, register, renamed } from "../expression.js";
import {
  isAccess,
  isDirectional,
  OLD_VALUE,
  type DirectionalFence,
  type Fence,
  type Instruction,
} from "../instruction.js";
import type { Program, Thread } from "../program.js";

/** A jump keeps its old target, which is then moved with the code. With `isInner`, `to` indexes the replacement. */
type Replacement = readonly (Instruction & { readonly isInner?: true })[];

type Replace = (instruction: Instruction, index: number, thread: Thread) => Replacement;

export function rewriteCode(
  old: readonly Instruction[],
  replace: (instruction: Instruction, index: number) => Replacement,
): Instruction[] {
  const replacements = old.map((instruction, index) => replace(instruction, index));
  const moved = [0];
  for (const { length } of replacements) moved.push(moved.at(-1)! + length);
  return replacements.flatMap((replacement, index) =>
    replacement.map((instruction) => {
      if (!("to" in instruction)) return instruction;
      const { isInner, ...jump } = instruction;
      return { ...jump, to: isInner ? moved[index]! + jump.to : (moved[jump.to] ?? moved.at(-1)!) };
    }),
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
  return rewriteInstructions(program, (instruction, index) => {
    const { origin } = instruction;
    const fences = (fence: DirectionalFence): Instruction[] =>
      mapping(fence).map((mapped) => ({ kind: "fence", fence: mapped, origin }));
    if (instruction.kind === "fence") {
      if (instruction.fence === "i") return [];
      return isDirectional(instruction.fence) ? fences(instruction.fence) : [instruction];
    }
    if (!isAccess(instruction) || !(instruction.acquire || instruction.release)) return [instruction];
    const before = instruction.release ? fences(instruction.kind === "load" ? "rw,rw" : "rw,w") : [];
    const after = instruction.acquire ? fences("r,rw") : [];
    const fenced = [...before, { ...instruction, acquire: false, release: false }, ...after];
    if (instruction.kind !== "rmw" || !instruction.condition || before.length === 0) return fenced;
    return [
      { kind: "mayFail", to: fenced.length + 2, isInner: true, origin },
      ...fenced,
      { kind: "jump", to: index + 1, origin },
      ...failedCompareAndSwap(instruction, after, index + 1),
    ];
  });
}

/**
 * A compare-and-swap that fails is no release, but a fence before it runs too early to know. So a run may choose this
 * load instead. If the comparison then holds, the run comes to a store-conditional with no reservation, and does not count.
 */
function failedCompareAndSwap(
  { address, width, unsigned, target, value, condition, origin }: Extract<Instruction, { kind: "rmw" }>,
  fencesAfter: readonly Instruction[],
  next: number,
): Instruction[] {
  const [old, matches] = ["$compared", "$matches"];
  return [
    { kind: "load", target: old, address, width, unsigned, origin },
    { kind: "assign", target: matches, value: renamed(condition!, OLD_VALUE, old), origin },
    ...(target === undefined ? [] : [{ kind: "assign", target, value: register(old), origin } as const]),
    ...fencesAfter,
    { kind: "jump", condition: binary("eq", register(matches), constant(0n)), to: next, origin },
    { kind: "storeConditional", address, width, value, origin },
  ];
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
