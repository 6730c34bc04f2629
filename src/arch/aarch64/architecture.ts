import { printAsWritten } from "../../litmus/print.js";
import type { Architecture } from "../architecture.js";
import { herdSpelling } from "./herd-spelling.js";
import { menuOf } from "../arm-common/barriers.js";
import { withArmsEvents } from "./events.js";
import { AARCH64 } from "./reader.js";
import { BARRIERS, VOCABULARY } from "./vocabulary.js";

export const ARM_64: Architecture = {
  title: "AArch64",
  dialects: [AARCH64],
  ownModel: "armv8",
  expectsOwnModel: true,
  vocabulary: VOCABULARY,
  herdSpelling,
  forCat: withArmsEvents,
  assembly: { printThread: printAsWritten, fences: menuOf(BARRIERS, ["DMB LD", "DMB ST", "DMB SY"]) },
};
