import type { Fence } from "../../program/instruction.js";
import type { Architecture, WrittenFence } from "../architecture.js";
import { printThread } from "./printer.js";
import { WMM } from "./reader.js";
import { FENCE_NAMES } from "./syntax.js";
import { fenceTags, VOCABULARY, withTags } from "./vocabulary.js";

const written = (fence: Fence): WrittenFence => ({
  kind: "fence",
  fence,
  tags: fenceTags(fence),
  text: FENCE_NAMES[fence],
});

export const PAPERS_NOTATION: Architecture = {
  title: "the paper's notation",
  dialects: [WMM],
  ownModel: "wmm",
  vocabulary: VOCABULARY,
  forCat: withTags,
  assembly: {
    printThread,
    fences: {
      full: written("rw,rw"),
      weaker: (["r,r", "w,w", "r,w", "r,rw", "rw,w", "w,r"] as const).map(written),
      others: (["w,rw", "rw,r", "tso", "none"] as const).map(written),
      papers: [written("Commit"), written("Reconcile")],
    },
  },
};
