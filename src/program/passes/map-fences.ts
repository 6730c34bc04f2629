import { binary, register, renamed, ZERO } from "../expression.js";
import {
  isAccess,
  isDirectional,
  OLD_VALUE,
  type DirectionalFence,
  type Fence,
  type Instruction,
} from "../instruction.js";
import type { Program } from "../program.js";
import { rewriteInstructions } from "./rewrite.js";

/** The fences of a model or machine that stand for a directional one. */
export type FenceMapping = (fence: DirectionalFence) => readonly Fence[];

/** Replaces directional fences, and those that annotations stand for, by a model's own fences. */
export function mapFences(program: Program, mapping: FenceMapping): Program {
  return rewriteInstructions(program, (instruction, index) => {
    const { origin } = instruction;
    const fences = (fence: DirectionalFence): Instruction[] =>
      mapping(fence).map((mapped) => ({ kind: "fence", fence: mapped, origin }));
    if (instruction.kind === "fence") {
      if (instruction.fence === "none") return [];
      return isDirectional(instruction.fence) ? fences(instruction.fence) : [instruction];
    }
    if (!isAccess(instruction) || !(instruction.fenceBefore || instruction.fenceAfter)) return [instruction];
    const { fenceBefore, fenceAfter, ...bare } = instruction;
    const [before, after] = [fenceBefore ? fences(fenceBefore) : [], fenceAfter ? fences(fenceAfter) : []];
    const fenced = [...before, bare, ...after];
    if (
      instruction.kind !== "rmw" ||
      !instruction.condition ||
      instruction.isFencedOnFailure ||
      before.length === 0
    )
      return fenced;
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
    { kind: "jump", condition: binary("eq", register(matches), ZERO), to: next, origin },
    { kind: "storeConditional", address, width, value, origin },
  ];
}
