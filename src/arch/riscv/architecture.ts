import { printAsWritten } from "../../litmus/print.js";
import type { DirectionalFence } from "../../program/instruction.js";
import type { Architecture, WrittenFence } from "../architecture.js";
import { herdSpelling } from "./herd-spelling.js";
import { RISCV } from "./reader.js";
import { fenceOf, VOCABULARY } from "./vocabulary.js";

const written = (fence: DirectionalFence | "none"): WrittenFence => ({
  ...fenceOf(fence),
  text: fence.includes(",") ? `fence ${fence}` : fence === "tso" ? "fence.tso" : "fence.i",
});

export const RISC_V: Architecture = {
  title: "RISC-V",
  dialects: [RISCV],
  ownModel: "rvwmo",
  vocabulary: VOCABULARY,
  herdSpelling,
  assembly: {
    printThread: printAsWritten,
    fences: {
      full: written("rw,rw"),
      weaker: (["r,r", "w,w", "r,w", "r,rw", "rw,w", "w,r"] as const).map(written),
      others: (["w,rw", "rw,r", "tso", "none"] as const).map(written),
    },
  },
};
