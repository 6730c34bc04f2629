import { evaluate, type Expression } from "./expression.js";
import { OLD_VALUE, type AccessInstruction, type Fence, type Instruction } from "./instruction.js";
import { countJump, type BackwardJumps } from "./loop-bound.js";
import type { Thread } from "./program.js";
import { undefinedResult } from "./refusals.js";
import { extend, type Value } from "./value.js";

/** The paper's register state `s`, and what the loop bound and store-conditionals need. */
export interface ThreadState {
  readonly pc: number;
  readonly registers: ReadonlyMap<string, Value>;
  readonly backwardJumps: BackwardJumps;
  /** The address of the latest load-reserved, until a store-conditional. */
  readonly reserved?: Value;
}

/** What a thread's next instruction asks of memory. Values are contents of cells. */
export type ThreadStep =
  // `cut` is the loop bound or a `stop`; `stuck` is a store-conditional that has no matching reservation.
  | { readonly kind: "done" | "cut" | "stuck" }
  | { readonly kind: "local"; readonly next: ThreadState }
  | { readonly kind: "mayFail"; readonly next: ThreadState; readonly failed: ThreadState }
  | { readonly kind: "fence"; readonly fence: Fence; readonly next: ThreadState }
  | {
      readonly kind: "load";
      readonly address: Value;
      readonly reserves: boolean;
      resume(read: Value): ThreadState;
    }
  | {
      readonly kind: "store" | "storeConditional";
      readonly address: Value;
      readonly written: Value;
      readonly next: ThreadState;
    }
  | {
      readonly kind: "rmw";
      readonly address: Value;
      resume(read: Value): { written?: Value; next: ThreadState };
    };

export function initialThreadState(thread: Thread): ThreadState {
  return { pc: 0, registers: thread.registers, backwardJumps: new Map(), reserved: undefined };
}

/** Runs one instruction on concrete values. Throws an `InputError` if its result is undefined. */
export function nextStep(thread: Thread, state: ThreadState, unroll: number): ThreadStep {
  const instruction = thread.code[state.pc];
  if (!instruction) return { kind: "done" };
  const compute = (expression: Expression, old?: Value): Value =>
    defined(
      instruction,
      evaluate(expression, (name) => (name === OLD_VALUE ? old : state.registers.get(name)) ?? 0n),
    );
  const advance = (target?: string, value: Value = 0n, reserved = state.reserved): ThreadState => ({
    pc: state.pc + 1,
    registers: target === undefined ? state.registers : withRegister(state.registers, target, value),
    backwardJumps: state.backwardJumps,
    reserved,
  });

  switch (instruction.kind) {
    case "assign":
      return { kind: "local", next: advance(instruction.target, compute(instruction.value)) };
    case "jump":
      if (instruction.condition && compute(instruction.condition) === 0n)
        return { kind: "local", next: advance() };
      return jump(state, instruction.to, unroll);
    case "stop":
      if (compute(instruction.condition) === 0n) return { kind: "local", next: advance() };
      return instruction.exits
        ? { kind: "local", next: { ...state, pc: thread.code.length } }
        : { kind: "cut" };
    case "fence":
      return { kind: "fence", fence: instruction.fence, next: advance() };
    case "load": {
      const address = compute(instruction.address);
      const reserves = instruction.reserves ?? false;
      const reserved = reserves ? address : state.reserved;
      const resume = (read: Value): ThreadState =>
        advance(instruction.target, atWidth(instruction, read, !instruction.unsigned), reserved);
      return { kind: "load", address, reserves, resume };
    }
    case "store": {
      const written = atWidth(instruction, compute(instruction.value), true);
      return { kind: "store", address: compute(instruction.address), written, next: advance() };
    }
    case "rmw": {
      const resume = (read: Value): { written?: Value; next: ThreadState } => {
        const old = atWidth(instruction, read, !instruction.unsigned);
        const next = advance(instruction.target, old);
        if (instruction.condition && compute(instruction.condition, old) === 0n) return { next };
        return { written: atWidth(instruction, compute(instruction.value, old), true), next };
      };
      return { kind: "rmw", address: compute(instruction.address), resume };
    }
    case "mayFail": {
      const reserved = instruction.keepsReservation ? state.reserved : undefined;
      const failed = { ...advance(instruction.target, 1n), pc: instruction.to, reserved };
      return { kind: "mayFail", next: advance(), failed };
    }
    case "storeConditional": {
      const address = compute(instruction.address);
      if (address !== state.reserved) return { kind: "stuck" };
      const written = atWidth(instruction, compute(instruction.value), true);
      return {
        kind: "storeConditional",
        address,
        written,
        next: { ...advance(instruction.target), reserved: undefined },
      };
    }
  }
}

/** Copies by a loop, which for a small map is faster than `new Map(registers)`. */
function withRegister(registers: ThreadState["registers"], name: string, value: Value): Map<string, Value> {
  const copy = new Map<string, Value>();
  for (const [other, held] of registers) copy.set(other, held);
  return copy.set(name, value);
}

function jump(state: ThreadState, to: number, unroll: number): ThreadStep {
  const backwardJumps = countJump(state.backwardJumps, state.pc, to, unroll);
  return backwardJumps ? { kind: "local", next: { ...state, pc: to, backwardJumps } } : { kind: "cut" };
}

function atWidth(instruction: AccessInstruction, value: Value, signed: boolean): Value {
  return instruction.width ? defined(instruction, extend(value, instruction.width, signed)) : value;
}

function defined(instruction: Instruction, value: Value | undefined): Value {
  if (value === undefined) throw undefinedResult(instruction);
  return value;
}
