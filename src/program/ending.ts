import type { FinalValues } from "./condition.js";
import { jumpAfterWait } from "./flow.js";
import { isAccess, type Instruction, type StopCause } from "./instruction.js";
import type { Program, Thread } from "./program.js";
import { nextStep, type ThreadState } from "./step.js";
import { isAddress, locationOf, signedPart, type Value, type Width } from "./value.js";

/** Where a run is left once no thread can go on and every store has reached memory. */
export interface Ending {
  /** Each thread's last state. */
  readonly ends: readonly ThreadState[];
  readonly valueAt: (address: Value) => Value;
}

/** An instruction, by its indexes in `Program.threads` and in that thread's code. */
export interface CodePlace {
  readonly thread: number;
  readonly instruction: number;
}

export type ProblemKind = "data-race" | "hang" | "assertion" | "bad-address";

/**
 * Why a program has no final state: the loop bound cuts off some run and no other ends, every run hangs or fails an
 * assertion, or the filter or the model accepts none.
 */
export type Emptiness = "bound" | "stop" | "filter" | "model";

export type Stop = CodePlace & { readonly cause: StopCause };

/** Equal for the copies that threads, calls and rounds make of one place in the source. */
export function sourceKey({ threads }: Program, { thread, instruction }: CodePlace): string {
  return JSON.stringify(threads[thread]!.code[instruction]!.origin);
}

/** A result lists one hang and one race at most, and the others once for each place. */
export function problemKey(
  program: Program,
  { kind, sites }: { kind: ProblemKind; sites: readonly CodePlace[] },
): string {
  return kind === "hang" || kind === "data-race" ? kind : `${kind} ${sourceKey(program, sites[0]!)}`;
}

export function finalValuesOf({ ends, valueAt }: Ending): FinalValues {
  return (observable) =>
    observable.kind === "register"
      ? (ends[observable.thread]!.registers.get(observable.register) ?? 0n)
      : valueAt(observable.address);
}

/** The threads that did not reach their end. With none, the run has a final state. */
export function stopsIn({ threads }: Program, { ends }: Ending): Stop[] {
  return ends.flatMap(({ pc }, thread): Stop[] => {
    const at = threads[thread]!.code[pc];
    return at ? [{ thread, instruction: pc, cause: at.kind === "stop" ? at.cause : "bound" }] : [];
  });
}

/** Whether some thread waits, and each that has not ended would wait for ever on what memory now holds. */
export function hangs(program: Program, ending: Ending): boolean {
  const stops = stopsIn(program, ending);
  const waitsOn = ({ thread, cause }: Stop): boolean =>
    cause === "wait" && waitsAgain(program.threads[thread]!, ending.ends[thread]!, ending.valueAt);
  return stops.length > 0 && stops.every(waitsOn);
}

/** Runs one more round, in which nothing fails without a reason. */
function waitsAgain(thread: Thread, waiting: ThreadState, valueAt: Ending["valueAt"]): boolean {
  const { code } = thread;
  const jump = code.indexOf(jumpAfterWait(code, waiting.pc), waiting.pc);
  // The round that waited has shown that the loops inside this one end.
  const unroll = 1 + Math.max(0, ...waiting.backwardJumps.values());
  for (let state: ThreadState = { ...waiting, pc: jump, backwardJumps: new Map() }; ;) {
    const step = nextStep(thread, state, unroll);
    if (step.kind === "load") state = step.resume(valueAt(step.address));
    else if ("address" in step) {
      const { written, next } = step.kind === "rmw" ? step.resume(valueAt(step.address)) : step;
      if (written !== undefined && written !== valueAt(step.address)) return false;
      state = next;
    } else if ("next" in step) state = step.next;
    else return state.pc === waiting.pc;
  }
}

/** Whether an access goes through null, or outside the declared size of its location. */
export function isBadAddress({ extents, hasNull }: Program, address: Value, width: Width = 1): boolean {
  if (!isAddress(address)) return hasNull ?? false;
  const extent = extents?.get(locationOf(address));
  const offset = signedPart(address);
  return extent !== undefined && (offset < 0n || offset + BigInt(width) > extent);
}

/** The same, as far as the instruction alone tells. */
export function mayBeBadAddress(program: Program, instruction: Instruction): boolean {
  if (!isAccess(instruction)) return false;
  const { address, width } = instruction;
  if (address.kind === "constant") return isBadAddress(program, address.value, width);
  return program.hasNull === true || program.extents !== undefined;
}
