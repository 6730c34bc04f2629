import type { Architecture } from "../architecture.js";
import { herdSpelling } from "./herd-spelling.js";
import { menuOf } from "../arm-common/barriers.js";
import { printThread } from "./printer.js";
import { ARM } from "./reader.js";
import { BARRIERS, VOCABULARY, withFreeConditions } from "./vocabulary.js";

export const ARM_32: Architecture = {
  title: "ARMv7",
  dialects: [ARM],
  ownModel: "armv7",
  expectsOwnModel: true,
  vocabulary: VOCABULARY,
  herdSpelling,
  forCat: withFreeConditions,
  assembly: { printThread, fences: menuOf(BARRIERS, ["ISB", "DMB ST", "DMB"]) },
};
