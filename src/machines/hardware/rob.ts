import { evaluate, registersIn, type Expression } from "../../program/expression.js";
import { isAccess, targetOf, type AccessInstruction, type Instruction } from "../../program/instruction.js";
import { countJump } from "../../program/loop-bound.js";
import { extend, type Value } from "../../program/value.js";
import type { Cell, Word } from "../common/cells.js";
import type { GraphContext, ThreadPoint } from "../common/thread-graph.js";

/** An instruction that has been fetched and not committed. */
export interface Entry {
  readonly pc: number;
  readonly instruction: Instruction;
  /** Whether fetch followed a jump, or let a store-conditional fail. */
  readonly isTaken: boolean;
  /** False while a branch is only predicted, or the address of a store or atomic is unknown. */
  readonly isResolved: boolean;
  readonly access: "unissued" | "issued" | "answered";
  readonly predicted?: Word;
  readonly read?: Word;
  /** The index of the store that a load took its value from, while that store is in the ROB. */
  readonly forwardedFrom?: number;
}

/** A reorder buffer, and the architectural state that it starts from. */
export interface Rob {
  readonly point: ThreadPoint;
  /** Added to an entry's index, it gives a number that lasts until the entry commits or is squashed. */
  readonly committed: number;
  /** Oldest first. */
  readonly entries: readonly Entry[];
}

/** What an instruction can compute from the results ahead of it, the predicted ones included. */
export interface Operands {
  readonly cell?: Cell;
  readonly stored?: Word;
  readonly jumps?: boolean;
  /** The indices of the entries whose results the address still needs. */
  readonly addressAwaits: readonly number[];
}

export interface Dataflow {
  /** For each entry, and then for `upcoming`. */
  readonly operands: readonly Operands[];
  /** What fetch takes next. There is nothing at the end of the code, or past the loop bound. */
  readonly upcoming?: { readonly pc: number; readonly instruction: Instruction };
}

/** A value, or the entries that it waits for. An undefined result waits for none, and never arrives. */
type Pending = Value | readonly number[];

/** An extension: a read-modify-write, a load-reserved or a store-conditional. */
export function isAtomic(instruction: Instruction): boolean {
  return instruction.kind === "load"
    ? instruction.reserves === true
    : isAccess(instruction) && instruction.kind !== "store";
}

export function isLoad(instruction: Instruction): boolean {
  return instruction.kind === "load" && !instruction.reserves;
}

export function isFence(instruction: Instruction, fence: "Commit" | "Reconcile"): boolean {
  return instruction.kind === "fence" && instruction.fence === fence;
}

/** Renames registers along the fetched path. It refuses nothing, because the path may be a wrong one. */
export function dataflowOf(
  { point, entries }: Rob,
  code: readonly Instruction[],
  { cells, unroll }: GraphContext,
): Dataflow {
  const registers = new Map<string, Pending>(point.state.registers);

  const compute = (expression: Expression): Pending => {
    const inputs = registersIn(expression).map((name) => registers.get(name) ?? 0n);
    const awaited = inputs.filter((input) => typeof input !== "bigint");
    if (awaited.length > 0) return awaited.flat();
    return evaluate(expression, (name) => (registers.get(name) ?? 0n) as Value) ?? [];
  };

  const operandsOf = (instruction: Instruction): Operands => {
    if (instruction.kind === "jump") {
      const condition = instruction.condition ? compute(instruction.condition) : 1n;
      return { jumps: typeof condition === "bigint" ? condition !== 0n : undefined, addressAwaits: [] };
    }
    if (!isAccess(instruction)) return { addressAwaits: [] };
    const address = compute(instruction.address);
    if (typeof address !== "bigint") return { addressAwaits: address };
    const data = instruction.kind === "store" ? atWidth(instruction, compute(instruction.value), true) : [];
    const stored = typeof data === "bigint" ? cells.word(data) : undefined;
    return { cell: cells.at(address), stored, addressAwaits: [] };
  };

  const resultOf = ({ instruction, read, predicted }: Entry, index: number): Pending => {
    if (instruction.kind === "assign") return compute(instruction.value);
    if (instruction.kind !== "load" && instruction.kind !== "rmw")
      return instruction.kind === "mayFail" ? 1n : 0n;
    return atWidth(instruction, (read ?? predicted)?.value ?? [index], !instruction.unsigned);
  };

  const operands: Operands[] = [];
  let { pc, backwardJumps } = point.state;
  for (const [index, entry] of entries.entries()) {
    const { instruction, isTaken } = entry;
    operands.push(operandsOf(instruction));
    const target = targetOf(instruction);
    if (target !== undefined && (isTaken || instruction.kind !== "mayFail"))
      registers.set(target, resultOf(entry, index));
    pc = isTaken && "to" in instruction ? instruction.to : entry.pc + 1;
    const counted = countJump(backwardJumps, entry.pc, pc, unroll);
    if (!counted) return { operands };
    backwardJumps = counted;
  }
  const instruction = code[pc];
  if (!instruction) return { operands };
  return { operands: [...operands, operandsOf(instruction)], upcoming: { pc, instruction } };
}

function atWidth({ width }: AccessInstruction, value: Pending, signed: boolean): Pending {
  return width && typeof value === "bigint" ? (extend(value, width, signed) ?? []) : value;
}
