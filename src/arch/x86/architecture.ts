import { printAsWritten } from "../../litmus/print.js";
import type { Architecture, WrittenFence } from "../architecture.js";
import { herdSpelling } from "./herd-spelling.js";
import { X86, X86_64 } from "./reader.js";
import { FENCES, VOCABULARY, withLockedSplit } from "./vocabulary.js";

const written = (text: keyof typeof FENCES): WrittenFence => ({ ...FENCES[text], text });

export const INTEL: Architecture = {
  title: "x86",
  dialects: [X86_64, X86],
  ownModel: "tso",
  expectsOwnModel: true,
  vocabulary: VOCABULARY,
  herdSpelling,
  forCat: withLockedSplit,
  assembly: {
    printThread: printAsWritten,
    fences: { full: written("mfence"), weaker: [], others: [written("lfence"), written("sfence")] },
  },
};
