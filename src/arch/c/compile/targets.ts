import type { Instruction } from "../../../program/instruction.js";
import type { Program } from "../../../program/program.js";
import { writeTest } from "../../ppc/write/test.js";
import { registerNumbered } from "../../ppc/write/values.js";
import { withNumberedRegisters } from "./registers.js";
import { onPower, POWER_PARTS } from "./to-power.js";

/** What C can be compiled to. */
export interface Target {
  readonly dialect: string;
  /** What a row of its mapping may hold, besides the access. */
  readonly parts: readonly string[];
  /** Whether its weak compare-exchange can fail though the values match, as one store-conditional can. */
  readonly failsForNoReason: boolean;
  /** The instructions that a row stands for. */
  lower(parts: readonly string[], instruction: Instruction): Instruction[];
  /** Compiled code as a test that can be printed. It observes the same things in the same order. */
  toTest(compiled: Program): Program;
}

/** Each goes by the name of its own model, and has a mapping in `encodings/mappings`. */
export const TARGETS = {
  wmm: {
    dialect: "WMM",
    parts: ["Commit", "Reconcile"],
    failsForNoReason: false,
    lower(parts, instruction) {
      const bare = { ...instruction, tags: undefined, failedTags: undefined, sequencing: undefined };
      return parts.map((part) =>
        part === "Commit" || part === "Reconcile"
          ? { kind: "fence", fence: part, origin: instruction.origin }
          : bare,
      );
    },
    toTest: (compiled) => withNumberedRegisters(compiled, (number) => `r${number}`),
  },
  power: {
    dialect: "PPC",
    parts: POWER_PARTS,
    failsForNoReason: true,
    lower: onPower,
    toTest: (compiled) => writeTest(withNumberedRegisters(compiled, registerNumbered)),
  },
} as const satisfies Record<string, Target>;

export type TargetName = keyof typeof TARGETS;

export const TARGET_NAMES = Object.keys(TARGETS) as TargetName[];
export const DEFAULT_TARGET: TargetName = TARGET_NAMES[0]!;
