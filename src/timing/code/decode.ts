import { constant, type Expression } from "../../program/expression.js";
import {
  isAccess,
  targetOf,
  type AccessInstruction,
  type Fence,
  type Instruction,
} from "../../program/instruction.js";
import type { Operator } from "../../program/operators.js";
import type { Thread } from "../../program/program.js";
import { cached } from "../../text/cached.js";
import type { CoreKind } from "../cores.js";
import { choose, extendWord, move, narrowOperation, operation, type Compute } from "./arithmetic.js";
import { NONE, UNITS, type Code, type MicroOp, type UnitName } from "./micro-op.js";
import { wordOf, type Word } from "./word.js";

/** The last operator of an expression, on registers. */
type Step = Pick<MicroOp, "compute" | "a"> & Partial<Pick<MicroOp, "b" | "c">> & { readonly unit: UnitName };

const COMPARISONS: readonly Operator[] = ["eq", "ne", "lt", "le", "gt", "ge", "ltu", "geu"];
const MULTI_CYCLE: readonly Operator[] = ["mul", "div", "divu", "rem", "remu"];

/**
 * Splits a thread into the instructions of a RISC core: one for each operator, except that an access also does the last
 * addition of its address, a branch its comparison, and an operator the extension of its result.
 */
export function decode(thread: Thread, kind: CoreKind): Code {
  return new Decoder(thread, kind).code();
}

class Decoder {
  /** Until the end, each `to` indexes the thread's own code. */
  private readonly ops: (Omit<MicroOp, "to"> & { to: number })[] = [];
  /** Register 0 is the constant 0, which also stands for an operand that is not used. */
  private readonly registers: Word[] = [0];
  private readonly names = new Map<string, number>();
  private readonly constants = new Map<Word, number>([[0, 0]]);
  private readonly temporaries: number[] = [];
  private temporariesUsed = 0;
  private instruction!: Instruction;
  /** The choice before the latest store-conditional, which says what a failure does. */
  private failure: (Instruction & { kind: "mayFail" }) | undefined;

  constructor(
    private readonly thread: Thread,
    private readonly kind: CoreKind,
  ) {
    for (const [name, value] of thread.registers) this.registers[this.named(name)] = wordOf(value);
  }

  code(): Code {
    const starts = this.thread.code.map((instruction) => {
      const start = this.ops.length;
      [this.instruction, this.temporariesUsed] = [instruction, 0];
      this.add(instruction);
      return start;
    });
    for (const op of this.ops) if (op.to !== NONE) op.to = starts[op.to] ?? this.ops.length;
    return { ops: this.ops, registers: this.registers, names: this.names };
  }

  private add(instruction: Instruction): void {
    if (isAccess(instruction)) {
      // So a compare-and-swap has its fence before it also if it fails, since hardware cannot know that in advance.
      this.fence(instruction.fenceBefore);
      this.access(instruction);
      return this.fence(instruction.fenceAfter);
    }
    switch (instruction.kind) {
      case "assign":
        return this.emit("compute", {
          ...this.step(instruction.value),
          target: this.named(instruction.target),
        });
      case "jump": {
        const { condition, to } = instruction;
        return condition
          ? this.emit("branch", { ...this.test(condition), to })
          : this.emit("jump", { unit: "branch", to });
      }
      case "stop":
        return this.emit(instruction.exits ? "branch" : "check", {
          ...this.test(instruction.condition),
          to: this.thread.code.length,
        });
      case "fence":
        return this.fence(instruction.fence);
      case "mayFail":
        this.failure = instruction;
    }
  }

  private fence(given: Fence | undefined): void {
    for (const fence of given ? this.kind.fences(given) : []) this.emit("fence", { fence });
  }

  private access(instruction: AccessInstruction): void {
    const { address, width = 8 } = instruction;
    const isSum = address.kind === "binary" && address.operator === "add";
    const [a, b] = (isSum ? [address.left, address.right] : [address, constant(0n)]).map((part) =>
      this.operand(part),
    );
    const failure = instruction.kind === "storeConditional" ? this.failure : undefined;
    const name = targetOf(instruction) ?? failure?.target;
    const target = name === undefined ? NONE : this.named(name);
    const signed = !("unsigned" in instruction && instruction.unsigned);
    const compute: Compute = width === 8 ? move : (word) => extendWord(word, width, signed);
    if (instruction.kind === "store")
      this.emit("store", { unit: "store", a, b, c: this.operand(instruction.value), compute });
    else if (instruction.kind === "load" && !instruction.reserves)
      this.emit("load", { unit: "load", a, b, target, compute });
    else this.emit("atomic", { unit: "store", a, b, target, compute, to: failure?.to });
  }

  private test(condition: Expression): Step {
    const isComparison = condition.kind === "binary" && COMPARISONS.includes(condition.operator);
    return {
      ...(isComparison ? this.step(condition) : { compute: move, a: this.operand(condition) }),
      unit: "branch",
    };
  }

  private step(expression: Expression): Step {
    switch (expression.kind) {
      case "constant":
      case "register":
        return { unit: "alu", compute: move, a: this.operand(expression) };
      case "binary": {
        const { operator, left, right } = expression;
        const isShift = isPowerOfTwo(right) || (operator === "mul" && isPowerOfTwo(left));
        const unit = MULTI_CYCLE.includes(operator) && !isShift ? "fpu" : "alu";
        return { unit, compute: operation(operator), a: this.operand(left), b: this.operand(right) };
      }
      case "extend": {
        const { operand, width, signed } = expression;
        return operand.kind === "binary"
          ? { ...this.step(operand), compute: narrowOperation(operand.operator, width, signed) }
          : { unit: "alu", compute: (word) => extendWord(word, width, signed), a: this.operand(operand) };
      }
      case "select": {
        const [a, b, c] = [expression.condition, expression.then, expression.otherwise].map((part) =>
          this.operand(part),
        );
        return { unit: "alu", compute: choose, a: a!, b, c };
      }
    }
  }

  /** The register that holds an expression's value, once the instructions so far have run. */
  private operand(expression: Expression): number {
    if (expression.kind === "register") return this.named(expression.name);
    if (expression.kind === "constant")
      return this.registerFor(this.constants, wordOf(expression.value), wordOf(expression.value));
    const step = this.step(expression);
    const target = (this.temporaries[this.temporariesUsed++] ??= this.registers.push(0) - 1);
    this.emit("compute", { ...step, target, isPartial: true });
    return target;
  }

  private named(name: string): number {
    return this.registerFor(this.names, name, 0);
  }

  private registerFor<Key>(known: Map<Key, number>, key: Key, content: Word): number {
    return cached(known, key, () => this.registers.push(content) - 1);
  }

  private emit(kind: MicroOp["kind"], fields: Partial<Omit<MicroOp, "unit"> & Step>): void {
    const {
      a = 0,
      b = 0,
      c = 0,
      target = NONE,
      compute = move,
      to = NONE,
      fence,
      isPartial = false,
    } = fields;
    const unit = fields.unit ? UNITS.indexOf(fields.unit) : NONE;
    const { instruction } = this;
    const width = isAccess(instruction) ? instruction.width : undefined;
    this.ops.push({ kind, unit, a, b, c, target, compute, to, width, fence, isPartial, instruction });
  }
}

function isPowerOfTwo(expression: Expression): boolean {
  return (
    expression.kind === "constant" &&
    expression.value > 0n &&
    (expression.value & (expression.value - 1n)) === 0n
  );
}
