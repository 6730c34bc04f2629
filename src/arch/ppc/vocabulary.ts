import { FENCE_TAG, tagsNamed } from "../../models/cat/vocabulary.js";
import type { FenceOperation } from "../../program/instruction.js";
import type { Vocabulary } from "../architecture.js";
import { ASSEMBLY_DEFINITIONS, fenceTag } from "../assembly-names.js";

/** Each with what it means to a model of another architecture. */
export const FENCES = {
  sync: { kind: "fence", fence: "rw,rw", tags: ["SYNC"] },
  lwsync: { kind: "fence", fence: "tso", tags: ["LWSYNC"] },
  eieio: { kind: "fence", fence: "w,w", tags: ["EIEIO"] },
  isync: { kind: "fence", fence: "r,rw", tags: ["ISYNC"] },
} as const satisfies Record<string, FenceOperation>;

export const RESERVED_TAGS: readonly string[] = ["X"];

export const VOCABULARY: Vocabulary = {
  tags: {
    X: {},
    ...tagsNamed(
      Object.values(FENCES).flatMap(({ tags }) => tags),
      FENCE_TAG,
    ),
  },
  definitions: {
    ...ASSEMBLY_DEFINITIONS,
    ...Object.fromEntries(Object.values(FENCES).map(({ fence, tags }) => [fenceTag(fence), tags[0]])),
  },
};
