import { printAsWritten } from "../../litmus/print.js";
import type { Architecture, WrittenFence } from "../architecture.js";
import { herdSpelling } from "./herd-spelling.js";
import { PPC } from "./reader.js";
import { FENCES, VOCABULARY } from "./vocabulary.js";

const written = (text: keyof typeof FENCES): WrittenFence => ({ ...FENCES[text], text });

export const POWER: Architecture = {
  title: "POWER",
  dialects: [PPC],
  ownModel: "power",
  expectsOwnModel: true,
  vocabulary: VOCABULARY,
  herdSpelling,
  assembly: {
    printThread: printAsWritten,
    fences: {
      full: written("sync"),
      weaker: (["isync", "eieio", "lwsync"] as const).map(written),
      others: [],
    },
  },
};
