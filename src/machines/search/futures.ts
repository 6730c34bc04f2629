import { isAccess, registersRead, type Instruction } from "../../program/instruction.js";
import { finalObservables, type Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { fixedAddresses } from "./fixed-addresses.js";

/** A set of addresses as bits. Addresses may share a bit, so it can only prove that one is absent. */
export type AddressMask = number;

export const EVERY_ADDRESS: AddressMask = -1;

/** All that a thread may still do, for each `pc` up to the length of its code. */
export interface Future {
  readonly reads: readonly AddressMask[];
  /** Those of `reads` that can come before any Reconcile. */
  readonly staleReads: readonly AddressMask[];
  readonly writes: readonly AddressMask[];
  needs(register: string, pc: number): boolean;
}

export function futuresOf(program: Program, maskOf: (address: Value) => AddressMask): Future[] {
  const observables = finalObservables(program);
  return program.threads.map((thread, index) => {
    const { code } = thread;
    const earliest = earliestReachable(code);
    const masks = fixedAddresses(thread).map((address) =>
      address === undefined ? EVERY_ADDRESS : maskOf(address),
    );
    const readAt = code.map(({ kind }, pc) => (kind === "load" || kind === "rmw" ? masks[pc]! : 0));
    const writtenAt = code.map((at, pc) => (isAccess(at) && at.kind !== "load" ? masks[pc]! : 0));
    const reads = unionOfReachable(readAt, earliest);

    const lastUse = new Map<string, number>();
    code.forEach((instruction, pc) => {
      for (const name of registersRead(instruction)) lastUse.set(name, pc);
    });
    for (const observable of observables) {
      if (observable.kind === "register" && observable.thread === index)
        lastUse.set(observable.register, Infinity);
    }
    return {
      reads,
      staleReads: staleReads(code, readAt, reads),
      writes: unionOfReachable(writtenAt, earliest),
      needs: (register, pc) => (lastUse.get(register) ?? -1) >= earliest[pc]!,
    };
  });
}

/** For each `pc`, a lower bound on every `pc` that can follow it. */
function earliestReachable(code: readonly Instruction[]): number[] {
  const earliest = [...code.keys(), code.length];
  for (let pc = code.length - 1; pc >= 0; pc--) {
    const instruction = code[pc]!;
    earliest[pc] = Math.min(pc, earliest[pc + 1]!, "to" in instruction ? instruction.to : pc);
  }
  for (const pc of code.keys()) earliest[pc] = earliest[earliest[pc]!]!;
  return earliest;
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
  // Starting from `reads` leaves a safe answer for a backward jump, whose target is not yet worked out.
  const stale = [...reads];
  for (let pc = code.length - 1; pc >= 0; pc--) {
    const instruction = code[pc]!;
    if (instruction.kind === "fence" && instruction.fence === "Reconcile") stale[pc] = 0;
    else stale[pc] = readAt[pc]! | stale[pc + 1]! | ("to" in instruction ? stale[instruction.to]! : 0);
  }
  return stale;
}
