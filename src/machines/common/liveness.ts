import { registersRead, type Instruction } from "../../program/instruction.js";
import { finalObservables, type Program } from "../../program/program.js";

/** Whether a register's value at `pc` may still be read, or observed at the end. */
export type Liveness = (register: string, pc: number) => boolean;

/** One for each thread. */
export function livenessOf(program: Program): Liveness[] {
  const observables = finalObservables(program);
  return program.threads.map(({ code }, thread) => {
    const earliest = earliestReachable(code);
    const lastUse = new Map<string, number>();
    code.forEach((instruction, pc) => {
      for (const name of registersRead(instruction)) lastUse.set(name, pc);
    });
    for (const observable of observables) {
      if (observable.kind === "register" && observable.thread === thread)
        lastUse.set(observable.register, Infinity);
    }
    return (register, pc) => (lastUse.get(register) ?? -1) >= earliest[pc]!;
  });
}

/** For each `pc`, a lower bound on every `pc` that can follow it. */
export function earliestReachable(code: readonly Instruction[]): number[] {
  const earliest = [...code.keys(), code.length];
  for (let pc = code.length - 1; pc >= 0; pc--) {
    const instruction = code[pc]!;
    earliest[pc] = Math.min(pc, earliest[pc + 1]!, "to" in instruction ? instruction.to : pc);
  }
  for (const pc of code.keys()) earliest[pc] = earliest[earliest[pc]!]!;
  return earliest;
}
