import { isAccess, type Instruction } from "../../program/instruction.js";
import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { EVERY_ADDRESS, type AddressMask } from "../common/cells.js";
import { earliestReachable } from "../common/liveness.js";
import { fixedAddresses } from "./fixed-addresses.js";

/** The addresses that a thread may still access, for each `pc` up to the length of its code. */
export interface Future {
  readonly reads: readonly AddressMask[];
  /** Those of `reads` that can come before any Reconcile. */
  readonly staleReads: readonly AddressMask[];
  readonly writes: readonly AddressMask[];
}

export function futuresOf(program: Program, maskOf: (address: Value) => AddressMask): Future[] {
  return program.threads.map((thread) => {
    const { code } = thread;
    const earliest = earliestReachable(code);
    const masks = fixedAddresses(thread).map((address) =>
      address === undefined ? EVERY_ADDRESS : maskOf(address),
    );
    const readAt = code.map(({ kind }, pc) => (kind === "load" || kind === "rmw" ? masks[pc]! : 0));
    const writtenAt = code.map((at, pc) => (isAccess(at) && at.kind !== "load" ? masks[pc]! : 0));
    const reads = unionOfReachable(readAt, earliest);

    return {
      reads,
      staleReads: staleReads(code, readAt, reads),
      writes: unionOfReachable(writtenAt, earliest),
    };
  });
}

function unionOfReachable(masks: readonly AddressMask[], earliest: readonly number[]): AddressMask[] {
  const onwards = [...masks, 0];
  for (let pc = masks.length - 1; pc >= 0; pc--) onwards[pc]! |= onwards[pc + 1]!;
  return earliest.map((pc) => onwards[pc]!);
}

function staleReads(
  code: readonly Instruction[],
  readAt: readonly AddressMask[],
  reads: readonly AddressMask[],
): AddressMask[] {
  // A backward jump's target is not worked out yet, so it starts with all its reads, which is safe.
  const stale = [...reads];
  for (let pc = code.length - 1; pc >= 0; pc--) {
    const instruction = code[pc]!;
    if (instruction.kind === "fence" && instruction.fence === "Reconcile") stale[pc] = 0;
    else stale[pc] = readAt[pc]! | stale[pc + 1]! | ("to" in instruction ? stale[instruction.to]! : 0);
  }
  return stale;
}
