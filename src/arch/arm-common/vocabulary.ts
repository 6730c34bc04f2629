import { FENCE_TAG, tagsNamed } from "../../models/cat/vocabulary.js";
import type { Fence } from "../../program/instruction.js";
import type { Vocabulary } from "../architecture.js";
import { ASSEMBLY_DEFINITIONS } from "../assembly-names.js";
import type { Barriers } from "./barriers.js";

/** The names that both dialects have: herd's, and those by which models of other architectures know the same order. */
export function vocabularyWith(barriers: Barriers): Vocabulary {
  const all = [...barriers.values()];
  const thatAre = (meaning: Fence): string =>
    all.flatMap(({ fence, tags }) => (fence === meaning ? tags! : [])).join(" | ");
  return {
    tags: {
      ...tagsNamed(["X", "NoRet"]),
      A: { synchronises: true, asks: "r,rw" },
      L: { synchronises: true },
      ...tagsNamed(
        all.flatMap(({ tags }) => tags!),
        FENCE_TAG,
      ),
    },
    definitions: {
      ...ASSEMBLY_DEFINITIONS,
      "Fence.rw.rw": thatAre("rw,rw"),
      "Fence.w.w": thatAre("w,w"),
      "Fence.r.rw": thatAre("r,rw"),
      "Fence.i": thatAre("none"),
      AcqRel: "A",
      Rel: "L",
    },
  };
}
