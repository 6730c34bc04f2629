import { newLabel } from "../../../program/assemble.js";
import type { Tags } from "../../../program/instruction.js";
import { NON_ATOMIC } from "../vocabulary.js";
import {
  constant,
  evaluate,
  register,
  registersIn,
  select,
  type Expression,
} from "../../../program/expression.js";
import type { Operator } from "../../../program/operators.js";
import type { Span } from "../../../program/sequencing.js";
import { isAddress, numberValue } from "../../../program/value.js";
import type { Reading, ValueType } from "../../../litmus/dialect.js";
import { CodeBuilder, negation } from "./code.js";
import { arithmetic, commonType, keepsBits, promoted, UNSIGNED_LONG, wrapped } from "./integers.js";
import { readLiteral } from "./literals.js";
import { unsequence, type Evaluation } from "./sequencing.js";
import { integerType, PLAIN_INT, type CType } from "./types.js";

/** A value whose side effects have been emitted. What is left of it is computed where it is used. */
export interface Operand {
  readonly kind: "value";
  readonly expression: Expression;
  readonly type: CType;
  /** The depth of `expression`, which a long chain of operators raises without any recursion. */
  readonly height: number;
  /** The stores of its assignments that no sequence point has followed. What uses the value does not wait for them. */
  readonly pending: readonly Span[];
}

/** What can be assigned to. */
export type Target =
  | { readonly kind: "local"; readonly register: string; readonly type: CType }
  | { readonly kind: "cell"; readonly address: Operand; readonly offset: number };

export type Meaning =
  Operand | Target | { readonly kind: "void"; readonly name: string; readonly offset: number };

export function operand(expression: Expression, type: CType = PLAIN_INT): Operand {
  return { kind: "value", expression, type, height: 0, pending: [] };
}

export function integer(value: bigint): Operand {
  return operand(constant(numberValue(value)));
}

export function pointee({ type }: Operand): CType {
  return { ...type, pointers: type.pointers - 1 };
}

/** A pointer converts as an unsigned long does. */
function representation({ pointers, integer }: CType): ValueType {
  return pointers > 0 ? UNSIGNED_LONG : integer;
}

const COMPARISONS: readonly Operator[] = ["eq", "ne", "lt", "le", "gt", "ge"];

/** What C's operators do, as code and expressions. */
export class Evaluator {
  readonly code = new CodeBuilder();

  constructor(
    private readonly reading: Reading,
    /** The warnings that the test already has. Each is given once. */
    private readonly warned: Set<string>,
  ) {}

  valueOf(meaning: Meaning): Operand {
    switch (meaning.kind) {
      case "value":
        return meaning;
      case "void":
        throw this.reading.scanner.error(`${meaning.name} gives no value`, meaning.offset);
      case "local":
        return operand(register(meaning.register), meaning.type);
      case "cell": {
        const target = this.code.temporary();
        this.code.add({ kind: "load", target, ...this.plainAccess(meaning) });
        const { pending } = meaning.address;
        this.overtake(pending, meaning.offset);
        return { ...operand(register(target), pointee(meaning.address)), pending };
      }
    }
  }

  /** Evaluates for the side effects alone. */
  discard(meaning: Meaning): void {
    if (meaning.kind !== "void") this.code.assign(undefined, this.valueOf(meaning).expression);
  }

  /** Reads a number. */
  literal(): Operand {
    const { start, text } = this.reading.scanner;
    const { value, type, isOctal } = readLiteral(this.reading.scanner);
    if (isOctal && value > 7n)
      this.warn(`${text} is octal, so it is ${value}; herd reads it as decimal`, start);
    return operand(constant(value), integerType(type));
  }

  /** As by a cast, followed by the integer promotions. */
  converted(value: Operand, type: CType): Operand {
    const result = { ...type, integer: promoted(type.integer) };
    if (keepsBits(representation(value.type), representation(type))) return { ...value, type: result };
    const expression = wrapped(value.expression, type.integer);
    if (expression.kind !== "constant") this.reading.scanner.checkNesting(value.height + 1);
    return {
      ...value,
      expression,
      type: result,
      height: value.height + Number(expression.kind !== "constant"),
    };
  }

  store(target: Target, given: Operand, offset: number): Operand {
    const type = target.kind === "local" ? target.type : pointee(target.address);
    this.checkStored(type, given, offset);
    const value = this.converted(given, type);
    if (target.kind === "local") {
      this.code.assign(target.register, value.expression);
      return { ...operand(register(target.register), type), pending: value.pending };
    }
    this.code.add({ kind: "store", value: value.expression, ...this.plainAccess(target) });
    const pending = [...new Set([...target.address.pending, ...value.pending])];
    return { ...value, pending: [...pending, this.overtake(pending, offset)] };
  }

  /** Leaves the access that has just been added unsequenced with `pending`, and gives its span. */
  private overtake(pending: readonly Span[], offset: number): Span {
    const access = { from: this.code.position - 1, to: this.code.position };
    for (const store of pending) this.unsequenced(store, access, offset);
    return access;
  }

  /** Only a warning, because herd ignores types and public tests keep pointers in an `int`. */
  private checkStored(type: CType, value: Operand, offset: number): void {
    if (type.pointers > 0 || value.type.pointers === 0) return;
    this.warn('this puts a pointer in an int; is a "*" missing?', offset);
  }

  /** A parameter is never null and equals no number, so a test of one has lost its `*`. */
  checkTested({ expression }: Operand, offset: number): void {
    if (expression.kind !== "constant" || !isAddress(expression.value)) return;
    this.warn('this tests a pointer, and not what it points to; is a "*" missing?', offset);
  }

  combine(operator: Operator, left: Operand, right: Operand, offset: number): Operand {
    if (operator !== "eq" && operator !== "ne") this.requireInts([left, right], offset);
    if (left.type.pointers === 0) this.checkTested(right, offset);
    if (right.type.pointers === 0) this.checkTested(left, offset);
    const isShift = operator === "shl" || operator === "shr";
    if (isShift) this.checkShift(left.type.integer, right.expression, offset);
    const common = isShift
      ? left.type.integer
      : commonType(representation(left.type), representation(right.type));
    const type = integerType(common);
    const [first, second] = [this.converted(left, type), isShift ? right : this.converted(right, type)];
    const expression = arithmetic(operator, common, first.expression, second.expression);
    return this.above(expression, COMPARISONS.includes(operator) ? PLAIN_INT : type, first, second);
  }

  private checkShift({ width }: ValueType, count: Expression, offset: number): void {
    const bits = 8 * width;
    if (registersIn(count).length > 0 || (evaluate(count, () => 0n) ?? 0n) < bits) return;
    const shifted = width === 8 ? "a long" : "an int";
    throw this.reading.scanner.error(`C only defines a shift of ${shifted} by 0 to ${bits - 1}`, offset);
  }

  /** A negative number stays one constant. */
  minus(value: Operand, offset: number): Operand {
    const result = this.combine("sub", integer(0n), value, offset);
    const known = value.expression.kind === "constant" ? evaluate(result.expression, () => 0n) : undefined;
    return known === undefined ? result : { ...value, expression: constant(known) };
  }

  not(value: Operand): Operand {
    return this.above(negation(value.expression), PLAIN_INT, value);
  }

  /** `condition ? then : otherwise`, which needs jumps only if a side has effects. */
  choose(condition: Operand, readThen: () => Operand, readOtherwise: () => Operand): Operand {
    const { code } = this;
    const [start, result, second, end] = [code.position, code.temporary(), newLabel(), newLabel()];
    let hasEffects = false;
    const side = (read: () => Operand): Operand => {
      const { position } = code;
      const value = read();
      hasEffects ||= code.position > position;
      code.assign(result, value.expression);
      return value;
    };
    code.add({ kind: "jump", condition: negation(condition.expression), label: second });
    const then = side(readThen);
    code.add({ kind: "jump", label: end }, second);
    const otherwise = side(readOtherwise);
    code.add(end);
    if (!hasEffects) code.truncate(start);
    const expression = hasEffects
      ? register(result)
      : select(condition.expression, then.expression, otherwise.expression);
    const sides = [then.type, otherwise.type];
    const pointer = sides.find(({ pointers }) => pointers > 0);
    const type = pointer ?? integerType(commonType(then.type.integer, otherwise.type.integer));
    const isExact = pointer !== undefined || sides.every(({ integer }) => keepsBits(integer, type.integer));
    return this.above(
      isExact ? expression : wrapped(expression, type.integer),
      type,
      { ...condition, pending: [] },
      then,
      otherwise,
    );
  }

  requireInts(operands: readonly Operand[], offset: number): void {
    if (operands.every(({ type }) => type.pointers === 0)) return;
    throw this.reading.scanner.error('arithmetic on a pointer is not supported; is a "*" missing?', offset);
  }

  requirePointer(value: Operand, offset: number): Operand {
    if (value.type.pointers > 0) return value;
    throw this.reading.scanner.error("expected a pointer here, but this is an int", offset);
  }

  /** An operand whose code started at `from`, and ends here. */
  since(from: number, { expression }: Operand): Evaluation {
    return { from, to: this.code.position, expression };
  }

  /** For operands that C may evaluate in any order. */
  unsequenced(first: Evaluation, second: Evaluation, offset: number): void {
    const shared = unsequence(this.code, first, second);
    if (!shared) return;
    const limit = shared === "local" ? "; only one order is considered" : "";
    this.warn(
      `this changes a ${shared} and uses it again, and C does not say in which order${limit}`,
      offset,
    );
  }

  private plainAccess({ address, offset }: Target & { kind: "cell" }): {
    address: Expression;
    tags: Tags;
  } {
    if (address.type.atomic && address.type.pointers === 1) {
      this.warn(
        "as in herd, a plain access to an atomic_int is non-atomic, where C makes it seq_cst",
        offset,
      );
    }
    return { address: address.expression, tags: NON_ATOMIC };
  }

  private warn(message: string, offset: number): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.reading.warnings.push({ message, place: this.reading.scanner.source.placeOf(offset) });
  }

  private above(expression: Expression, type: CType, ...operands: Operand[]): Operand {
    const height = (expression.kind === "extend" ? 2 : 1) + Math.max(...operands.map((part) => part.height));
    this.reading.scanner.checkNesting(height);
    return { kind: "value", expression, type, height, pending: operands.flatMap(({ pending }) => pending) };
  }
}
