import { isAccess, type AccessInstruction, type Instruction } from "../../../program/instruction.js";
import type { Program } from "../../../program/program.js";
import { areUnsequenced } from "../../../program/sequencing.js";
import type { Warning } from "../../../text/errors.js";
import type { CMapping } from "./mapping-file.js";
import { compiled } from "./compile.js";

const MESSAGE =
  "C leaves the order of these accesses open, but only left to right is considered once the test is compiled";

/** Names the first statement that could behave otherwise if it were compiled in another order that C allows. */
export function openOrderWarnings({ threads }: Program, mapping: CMapping): Warning[] {
  for (const thread of threads) {
    const open = thread.code.filter(({ sequencing }) => sequencing);
    if (open.length === 0) continue;
    const others = threads.flatMap((other) => (other === thread ? [] : other.code.filter(isAccess)));
    const affectingOthers = new Set(
      open.filter(
        (instruction) =>
          compiled(instruction, mapping).some(({ kind }) => kind === "fence") ||
          others.some((other) => mayConflict(instruction, other)),
      ),
    );
    const matters = (first: Instruction, second: Instruction): boolean =>
      areUnsequenced(first.sequencing, second.sequencing) &&
      ((affectingOthers.has(first) && affectingOthers.has(second)) || mayConflict(first, second));
    for (const [index, first] of open.entries()) {
      for (
        let later = index + 1;
        later < open.length && open[later]!.origin.place === first.origin.place;
        later++
      )
        if (matters(first, open[later]!)) return [{ message: MESSAGE, place: first.origin.place }];
    }
  }
  return [];
}

function mayConflict(first: Instruction, second: Instruction): boolean {
  if (!isAccess(first) || !isAccess(second)) return false;
  return (first.kind !== "load" || second.kind !== "load") && mayAlias(first, second);
}

function mayAlias({ address: first }: AccessInstruction, { address: second }: AccessInstruction): boolean {
  return first.kind !== "constant" || second.kind !== "constant" || first.value === second.value;
}
