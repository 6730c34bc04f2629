import { registersRead, type Instruction } from "../../program/instruction.js";
import type { Thread } from "../../program/program.js";
import type { Warning } from "../../text/errors.js";

const MESSAGE =
  "as in herd, this isync does not wait for the load-reserved before it, since no branch between them depends on the " +
  "value loaded; a processor does wait. To have power see an acquire, compare that value and branch before the isync";

/** gcc's exchange with acquire branches only on its `stwcx.`, which in herd's model depends on no access. */
export function* idleIsyncs(threads: readonly Thread[]): Generator<Warning> {
  for (const { code } of threads) {
    for (const [pc, at] of code.entries()) {
      const isync = at.kind === "load" && at.reserves && idleIsyncAfter(code, pc, at.target!);
      if (isync) yield { message: MESSAGE, place: isync.origin.place };
    }
  }
}

function idleIsyncAfter(code: readonly Instruction[], load: number, target: string): Instruction | undefined {
  const fed = new Set([target]);
  let hasStored = false;
  for (let pc = load + 1; pc < code.length; pc++) {
    const at = code[pc]!;
    const isFed = registersRead(at).some((name) => fed.has(name));
    if (at.kind === "fence") return hasStored && at.tags?.includes("ISYNC") ? at : undefined;
    if (at.kind === "load" || at.kind === "store" || (at.kind === "jump" && isFed)) break;
    if (at.kind === "assign" && isFed) fed.add(at.target);
    hasStored ||= at.kind === "storeConditional";
  }
  return undefined;
}
