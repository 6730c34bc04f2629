import { printAsWritten } from "../../litmus/print.js";
import type { Thread } from "../../program/program.js";
import { CONDITIONS, oppositeOf } from "../arm-common/conditions.js";

/** Thumb's `ite eq` has a letter for each instruction of its block: `t` for the condition, and `e` for its opposite. */
const IF_THEN = new RegExp(String.raw`^i(t[te]*)(?:\.n)? (${[...CONDITIONS.keys()].join("|")})$`);
const BARRIER = /^(dmb|dsb|isb)\b/i;

/** A barrier that a repair puts in the block of an `IT` would take the condition of the next instruction, so the block is split there. */
export function printThread(thread: Thread): string[] {
  const cells = printAsWritten(thread);
  for (let at = 0; at < cells.length; at++) {
    const [, letters, condition] = IF_THEN.exec(cells[at]!.toLowerCase()) ?? [];
    if (!letters || !condition) continue;
    const above = cells.slice(at + 1, at + 1 + letters.length).findIndex((cell) => BARRIER.test(cell));
    if (above < 0) continue;
    cells.splice(at + above + 2, 0, ifThen(letters.slice(above), condition));
    cells.splice(at, 1, ...(above > 0 ? [ifThen(letters.slice(0, above), condition)] : []));
  }
  return cells;
}

/** The first letter must be a `t`. */
function ifThen(letters: string, condition: string): string {
  if (letters.startsWith("t")) return `i${letters} ${condition}`;
  const swapped = letters.replace(/./g, (letter) => (letter === "t" ? "e" : "t"));
  return `i${swapped} ${oppositeOf(condition)}`;
}
