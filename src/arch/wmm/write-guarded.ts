import { isAccessOp, tidy, type AccessOp, type Op, type Sketch } from "../../program/sketch.js";
import type { Draft } from "../../litmus/draft.js";
import { writeWmm } from "./write-sketch.js";

/** The fences that the paper puts before each kind of access. An atomic is both a load and a store. */
export interface ConservativeFences {
  readonly load: readonly string[];
  readonly store: readonly string[];
}

export const CONSERVATIVE: ConservativeFences = { load: ["Commit", "Reconcile"], store: ["Commit"] };

/** The sketch's own fences go, so that only the rule's are on trial. */
export function writeFenced(sketch: Sketch, fences: ConservativeFences): Draft {
  const unfenced = sketch.map((ops) => ops.filter((op) => isAccessOp(op) || op.kind === "branch"));
  return writeWmm(tidy(unfenced), (op) => ({
    before: !isAccessOp(op) ? [] : op.kind === "St" ? fences.store : fences.load,
  }));
}

/** The fences that the paper puts inside a lock. */
export interface LockFences {
  readonly acquired: readonly string[];
  readonly releasing: readonly string[];
}

export const LOCK_FENCES: LockFences = { acquired: ["Reconcile"], releasing: ["Commit"] };

/**
 * Makes the program well synchronised: each location belongs to one of two locks, and is accessed only under it.
 * Neighbouring accesses may share a critical section. The locks block: a run in which a thread finds
 * one taken is filtered out, which leaves the same outcomes as spinning would, without a loop.
 */
export function writeLocked(sketch: Sketch, fences: LockFences): Draft {
  // An address that a register picks could belong to either lock.
  const protectable = (op: AccessOp): Op => ({
    ...op,
    address: op.address === "chosen" ? undefined : op.address,
  });
  const accesses = tidy(sketch.map((ops) => ops.filter(isAccessOp).map(protectable)));
  const flavourOf = (op: Op | undefined): number => (op && isAccessOp(op) && op.flavour) || 0;
  const locks = 1 + (flavourOf(accesses[0]?.[0]) % 2);
  const lockOf = (op: Op | undefined): string | undefined =>
    op && isAccessOp(op) ? `lock${op.location % locks}` : undefined;
  const continues = (op: Op | undefined, previous: Op | undefined): boolean =>
    lockOf(op) === lockOf(previous) && flavourOf(op) % 3 > 0;

  const draft = writeWmm(accesses, (op, index, ops) => {
    const lock = lockOf(op)!;
    const acquire = [
      `r0 = ${flavourOf(op) % 4 < 2 ? `Swap ${lock} 1` : `Cas ${lock} 0 1`}`,
      "if (r0 != 0) exit",
    ];
    return {
      before: continues(op, ops[index - 1]) ? [] : [...acquire, ...fences.acquired],
      after: continues(ops[index + 1], op) ? [] : [...fences.releasing, `St ${lock} 0`],
    };
  });
  return { ...draft, filter: accesses.map((_, thread) => `${thread}:r0=0`).join(" /\\ ") || undefined };
}
