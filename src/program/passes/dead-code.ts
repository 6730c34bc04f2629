import type { Program, Thread } from "../program.js";
import { rewriteInstructions } from "./rewrite.js";

/** Drops the instructions that no run can reach, and the jumps that then lead to the next instruction. */
export function withoutDeadCode(program: Program): Program {
  const reachable = new Map(program.threads.map((thread) => [thread, reachableIn(thread)]));
  const live = rewriteInstructions(program, (instruction, index, thread) =>
    reachable.get(thread)!.has(index) ? [instruction] : [],
  );
  return rewriteInstructions(live, (instruction, index) =>
    instruction.kind === "jump" && !instruction.condition && instruction.to === index + 1
      ? []
      : [instruction],
  );
}

function reachableIn({ code }: Thread): Set<number> {
  const reached = new Set([0]);
  for (const index of reached) {
    const instruction = code[index];
    if (!instruction) continue;
    if ("to" in instruction) reached.add(instruction.to);
    if (instruction.kind !== "jump" || instruction.condition) reached.add(index + 1);
  }
  return reached;
}
