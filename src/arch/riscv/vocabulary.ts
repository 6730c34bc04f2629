import { FENCE_TAG, tagsNamed } from "../../models/cat/vocabulary.js";
import {
  DIRECTIONAL_FENCES,
  type DirectionalFence,
  type FenceOperation,
  type Operation,
} from "../../program/instruction.js";
import type { Vocabulary } from "../architecture.js";
import { ASSEMBLY_DEFINITIONS, fenceTag } from "../assembly-names.js";

export function fenceOf(fence: DirectionalFence | "none"): FenceOperation {
  return { kind: "fence", fence, tags: [fenceTag(fence)] };
}

export const VOCABULARY: Vocabulary = {
  tags: {
    // EX is from later versions of herd. X is that of 7.57, which has the AMOs too, and models for either work.
    ...tagsNamed(["X", "EX", "AMO"]),
    ...tagsNamed(["Acq", "Rel", "AcqRel"], { synchronises: true }),
    ...tagsNamed([...DIRECTIONAL_FENCES, "none" as const].map(fenceTag), FENCE_TAG),
  },
  definitions: { ...ASSEMBLY_DEFINITIONS, Sc: "emptyset" },
};

/** `.aq` and `.rl`. */
export interface Annotation {
  readonly acquire?: boolean;
  readonly release?: boolean;
}

/** An access with its tags, and with the fences that its annotation stands for under a table or a machine. */
export function annotated(operation: Operation, { acquire, release }: Annotation): Operation {
  if (!("address" in operation)) return operation;
  const { kind } = operation;
  const isAtomic = kind === "load" ? operation.reserves : kind !== "store";
  if (!isAtomic && !acquire && !release) return { tags: [], ...operation };
  const tags = [
    ...(isAtomic ? ["X", kind === "rmw" ? "AMO" : "EX"] : []),
    ...(acquire && release ? ["AcqRel"] : acquire ? ["Acq"] : release ? ["Rel"] : []),
  ];
  return {
    tags,
    ...operation,
    // A failed amocas loses its .rl. Its .aq is still that of an atomic, and so RCsc.
    ...(kind === "rmw" && { failedTags: acquire ? ["X", "Acq"] : [] }),
    ...(release && { fenceBefore: kind === "load" ? "rw,rw" : "rw,w" }),
    ...(acquire && { fenceAfter: "r,rw" }),
  };
}
