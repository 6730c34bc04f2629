import { register, renamed } from "../../program/expression.js";
import { OLD_VALUE, type FenceOperation } from "../../program/instruction.js";
import { rewriteInstructions } from "../../program/passes/rewrite.js";
import type { Program } from "../../program/program.js";
import type { Vocabulary } from "../architecture.js";

export const FENCES = {
  mfence: { kind: "fence", fence: "rw,rw", tags: ["Fence.rw.rw"] },
  lfence: { kind: "fence", fence: "r,r", tags: ["Fence.r.r"] },
  sfence: { kind: "fence", fence: "w,w", tags: ["Fence.w.w"] },
} as const satisfies Record<string, FenceOperation>;

const LOCKED_TAGS = ["X", "A", "Locked"];

export const VOCABULARY: Vocabulary = {
  tags: [...LOCKED_TAGS, ...Object.values(FENCES).flatMap(({ tags }) => tags)],
};

/** As in herd, a locked instruction is two events: a reserved load, and a store that cannot fail. */
export function withLockedSplit(program: Program): Program {
  const old = "$locked";
  return rewriteInstructions(program, (instruction) => {
    if (instruction.kind !== "rmw") return [instruction];
    const { address, width, unsigned, target, origin } = instruction;
    const access = { address, width, tags: LOCKED_TAGS, origin };
    return [
      { kind: "load", ...access, target: old, unsigned, reserves: true },
      { kind: "storeConditional", ...access, value: renamed(instruction.value, OLD_VALUE, old) },
      ...(target === undefined ? [] : [{ kind: "assign", target, value: register(old), origin } as const]),
    ];
  });
}
