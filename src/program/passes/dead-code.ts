import { reachable, successorsOf } from "../loops/shape.js";
import type { Program } from "../program.js";
import { rewriteInstructions } from "./rewrite.js";

/** Drops the instructions that no run can reach, and the jumps that then lead to the next instruction. */
export function withoutDeadCode(program: Program): Program {
  const reached = new Map(
    program.threads.map((thread) => [thread, reachable([0], (pc) => successorsOf(thread.code, pc))]),
  );
  const live = rewriteInstructions(program, (instruction, index, thread) =>
    reached.get(thread)!.has(index) ? [instruction] : [],
  );
  return rewriteInstructions(live, (instruction, index) =>
    instruction.kind === "jump" && !instruction.condition && instruction.to === index + 1
      ? []
      : [instruction],
  );
}
