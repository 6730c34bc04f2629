import type { Instruction } from "../instruction.js";
import type { Program, Thread } from "../program.js";

/** A jump keeps its old target, which is then moved with the code. With `isInner`, `to` indexes the replacement. */
type Replacement = readonly (Instruction & { readonly isInner?: true })[];

type Replace = (instruction: Instruction, index: number, thread: Thread) => Replacement;

export function rewriteCode(
  old: readonly Instruction[],
  replace: (instruction: Instruction, index: number) => Replacement,
): Instruction[] {
  const replacements = old.map((instruction, index) => replace(instruction, index));
  const moved = [0];
  for (const { length } of replacements) moved.push(moved.at(-1)! + length);
  return replacements.flatMap((replacement, index) =>
    replacement.map((instruction) => {
      if (!("to" in instruction)) return instruction;
      const { isInner, ...jump } = instruction;
      return { ...jump, to: isInner ? moved[index]! + jump.to : (moved[jump.to] ?? moved.at(-1)!) };
    }),
  );
}

export function rewriteInstructions(program: Program, replace: Replace): Program {
  const threads = program.threads.map((thread) => ({
    ...thread,
    code: rewriteCode(thread.code, (instruction, index) => replace(instruction, index, thread)),
  }));
  return { ...program, threads };
}
