import { isAccess, type Instruction } from "../../program/instruction.js";

/** The choice that takes the jump of a `mayFail`. Any other non-memory instruction has only choice 0. */
export const FAILS = 1;

/**
 * What the `mayFail` at `pc` decides. Before a store-conditional, that is whether it fails. `mapFences` also puts
 * one before a releasing compare-and-swap, to choose between the release and a load with no fence.
 */
export function mayFailNote(code: readonly Instruction[], pc: number, jumps: boolean): string {
  const guarded = code.slice(pc).find(isAccess);
  if (guarded?.kind !== "rmw") return jumps ? "fails" : "goes on to store";
  return jumps ? "skips the release fence, since the comparison will fail" : "goes on to the release fence";
}
