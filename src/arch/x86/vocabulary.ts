import { FENCE_TAG, tagsNamed } from "../../models/cat/vocabulary.js";
import { register, registersIn, renamed } from "../../program/expression.js";
import { OLD_VALUE, type FenceOperation } from "../../program/instruction.js";
import { rewriteInstructions } from "../../program/passes/rewrite.js";
import type { Program } from "../../program/program.js";
import type { Vocabulary } from "../architecture.js";
import { ASSEMBLY_DEFINITIONS } from "../assembly-names.js";

export const FENCES = {
  mfence: { kind: "fence", fence: "rw,rw", tags: ["MFENCE"] },
  lfence: { kind: "fence", fence: "r,r", tags: ["LFENCE"] },
  sfence: { kind: "fence", fence: "w,w", tags: ["SFENCE"] },
} as const satisfies Record<string, FenceOperation>;

export const VOCABULARY: Vocabulary = {
  tags: {
    ...tagsNamed(["X", "AMO"]),
    ...tagsNamed(
      Object.values(FENCES).flatMap(({ tags }) => tags),
      FENCE_TAG,
    ),
  },
  definitions: { ...ASSEMBLY_DEFINITIONS, amo: "rmw", lxsx: "0" },
  assumes: "irreflexive rmw; rf as locked-load-before-its-store",
  byDialect: { X86_64: { NT: "emptyset" } },
};

/** As in herd, a locked instruction is two events: a reserved load, and a store that cannot fail. */
export function withLockedSplit(program: Program): Program {
  const old = "$locked";
  return rewriteInstructions(program, (instruction) => {
    if (instruction.kind !== "rmw") return [instruction];
    const { address, width, unsigned, target, origin } = instruction;
    const access = { address, width, origin };
    // herd has only an exchange in AMO, and no instruction with a lock prefix.
    const tags = registersIn(instruction.value).includes(OLD_VALUE) ? ["X"] : ["X", "AMO"];
    return [
      { kind: "load", ...access, tags: ["X"], target: old, unsigned, reserves: true },
      {
        kind: "storeConditional",
        ...access,
        tags,
        value: renamed(instruction.value, OLD_VALUE, old),
      },
      ...(target === undefined ? [] : [{ kind: "assign", target, value: register(old), origin } as const]),
    ];
  });
}
