import { OLD_VALUE, registersRead, targetOf, type Instruction } from "../instruction.js";
import { finalObservables, type Program } from "../program.js";
import { predecessorsIn, successorsOf } from "./shape.js";

/** Stands for the thread's reservation, which a load-reserved sets and a store-conditional reads. */
export const RESERVATION = "$reservation";

/** The registers that an instruction may set. */
export function registersSet(instruction: Instruction): string[] {
  const { kind } = instruction;
  const touchesReservation =
    kind === "load" ? instruction.reserves : kind === "mayFail" || kind === "storeConditional";
  const target = targetOf(instruction);
  return [...(target === undefined ? [] : [target]), ...(touchesReservation ? [RESERVATION] : [])];
}

/**
 * Before each instruction of a thread, the registers whose value may still reach an access, a branch or the final
 * state. A count of rounds that nothing else reads is not among them.
 */
export function liveRegisters(program: Program, thread: number): ReadonlySet<string>[] {
  const { code } = program.threads[thread]!;
  const live = Array.from({ length: code.length + 1 }, () => new Set<string>());
  for (const observable of finalObservables(program))
    if (observable.kind === "register" && observable.thread === thread)
      live[code.length]!.add(observable.register);
  const predecessors = predecessorsIn(code);
  const pending = new Set([...code.keys()].reverse());
  for (const pc of pending) {
    pending.delete(pc);
    const [instruction, before] = [code[pc]!, live[pc]!];
    const { size } = before;
    successorsOf(code, pc).forEach((next, index) => {
      // A `mayFail` that goes on sets nothing.
      const set = instruction.kind === "mayFail" && index === 0 ? [] : registersSet(instruction);
      for (const name of live[next]!) if (!set.includes(name)) before.add(name);
    });
    if (instruction.kind !== "assign" || live[pc + 1]!.has(instruction.target))
      for (const name of registersRead(instruction)) if (name !== OLD_VALUE) before.add(name);
    if (instruction.kind === "storeConditional") before.add(RESERVATION);
    if (before.size > size) for (const earlier of predecessors[pc]!) pending.add(earlier);
  }
  return live;
}

/** Before each instruction, the registers whose value may then depend on an earlier event. */
export function dependentRegistersAt(code: readonly Instruction[]): ReadonlySet<string>[] {
  const dependent = Array.from({ length: code.length + 1 }, () => new Set<string>());
  const pending = new Set(code.keys());
  for (const pc of pending) {
    pending.delete(pc);
    const at = code[pc];
    if (!at) continue;
    const after = new Set(dependent[pc]);
    if (at.kind === "assign" && !registersRead(at).some((name) => after.has(name))) after.delete(at.target);
    else if (at.kind !== "mayFail" && targetOf(at) !== undefined) after.add(targetOf(at)!);
    for (const next of successorsOf(code, pc)) {
      const { size } = dependent[next]!;
      for (const name of after) dependent[next]!.add(name);
      if (dependent[next]!.size > size) pending.add(next);
    }
  }
  return dependent;
}
