import { FENCE_TAG, tagsNamed } from "../../models/cat/vocabulary.js";
import { DIRECTIONAL_FENCES, type Fence, type Instruction } from "../../program/instruction.js";
import { rewriteInstructions } from "../../program/passes/rewrite.js";
import type { Program } from "../../program/program.js";
import type { Vocabulary } from "../architecture.js";
import { ASSEMBLY_DEFINITIONS, fenceTag } from "../assembly-names.js";

// The paper's notation has no cat models of its own making, so it borrows the names of RISC-V and x86.

export function fenceTags(fence: Fence): string[] {
  if (fence === "Commit") return [fence, fenceTag("rw,w")];
  return fence === "Reconcile" ? [fence, fenceTag("r,rw")] : [fenceTag(fence)];
}

export const VOCABULARY: Vocabulary = {
  tags: {
    ...tagsNamed(["X", "A", "AMO"]),
    ...tagsNamed(["Acq", "Rel", "AcqRel"], { synchronises: true }),
    ...tagsNamed(
      [...DIRECTIONAL_FENCES, "none" as const, "Commit" as const, "Reconcile" as const].flatMap(fenceTags),
      FENCE_TAG,
    ),
  },
  definitions: {
    ...ASSEMBLY_DEFINITIONS,
    // A Reconcile straight after a Commit orders earlier stores before later loads.
    "Fence.w.r": String.raw`Fence.w.r | range([Commit]; (po \ (po; [M]; po)); [Reconcile])`,
    MFENCE: "Fence.rw.rw",
    LFENCE: "Fence.r.r",
    SFENCE: "Fence.w.w",
    RMW: "R & W",
    Sc: "emptyset",
    NT: "emptyset",
    Locked: "emptyset",
  },
};

/** Each tag follows from the kind of instruction, so compiled C and a machine's code get theirs here too. */
export function withTags(program: Program): Program {
  return rewriteInstructions(program, (instruction) => [tagged(instruction)]);
}

function tagged(instruction: Instruction): Instruction {
  switch (instruction.kind) {
    case "fence":
      return { ...instruction, tags: fenceTags(instruction.fence) };
    case "rmw":
      return { ...instruction, tags: ["X", "A", "AMO"], failedTags: [] };
    case "storeConditional":
      return { ...instruction, tags: ["X", "A"] };
    case "load":
      return { ...instruction, tags: instruction.reserves ? ["X", "A"] : [] };
    case "store":
    case "jump":
      return { ...instruction, tags: undefined };
    default:
      return instruction;
  }
}
