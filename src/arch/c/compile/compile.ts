import { isAccess, type AccessInstruction, type Instruction } from "../../../program/instruction.js";
import type { Program } from "../../../program/program.js";
import { withoutDeadCode } from "../../../program/passes/dead-code.js";
import { rewriteInstructions } from "../../../program/passes/rewrite.js";
import { orderIn, type MemoryOrder } from "../vocabulary.js";
import type { CMapping, CMappingRow } from "./mapping-file.js";
import { TARGETS } from "./targets.js";

/** A C test as a test in the dialect of the mapping's target, which can be printed. It observes the same things in the same order. */
export function compileC(program: Program, mapping: CMapping): Program {
  // A printed compare-exchange fails only for a reason, and C lets a weak one do the same.
  const strong = rewriteInstructions(program, (instruction) =>
    instruction.kind === "mayFail" ? [] : [instruction],
  );
  return TARGETS[mapping.target].toTest(applyCMapping(strong, mapping));
}

/** Replaces memory orders by fences. Locals keep their names, so that a result can speak of the source. */
export function applyCMapping(program: Program, mapping: CMapping): Program {
  const { name, description, expectations, locations, memory, threads } = program;
  const { observed, filter, condition, warnings, controlEndsAtJoin, extents, hasNull, layouts } = program;
  const { dialect } = TARGETS[mapping.target];
  const untyped: Program = {
    ...{ dialect, name, description, expectations, locations, memory, declaredWidths: new Map() },
    // A compiler need not keep a branch for the sake of what follows its join.
    ...{ threads, controlEndsAtJoin, extents, hasNull, layouts, observed, filter, condition, warnings },
  };
  return withoutDeadCode(rewriteInstructions(untyped, (instruction) => compiled(instruction, mapping)));
}

export function compiled(instruction: Instruction, mapping: CMapping): Instruction[] {
  if (instruction.kind === "mayFail") return TARGETS[mapping.target].failsForNoReason ? [instruction] : [];
  if (instruction.kind !== "fence" && !isAccess(instruction)) return [instruction];
  return TARGETS[mapping.target].lower(rowOf(instruction, mapping).code, instruction);
}

function rowOf(
  instruction: AccessInstruction | (Instruction & { kind: "fence" }),
  mapping: CMapping,
): CMappingRow {
  const { kind, tags } = instruction;
  const order = orderIn(tags) ?? "non-atomic";
  const rows: Readonly<Record<string, CMappingRow>> = mapping[kind === "storeConditional" ? "store" : kind];
  return rows[kind === "rmw" ? covering(order, orderIn(instruction.failedTags)) : order]!;
}

/** The weakest order that gives both of a compare-exchange's, since its fences stand there however it ends. */
function covering(success: MemoryOrder | "non-atomic", failure: MemoryOrder = "relaxed"): string {
  if (failure === "seq_cst" || success === "relaxed") return failure;
  if (success === "release" && failure !== "relaxed") return "acq_rel";
  return success === "consume" && failure === "acquire" ? failure : success;
}
