import { binary, constant, register, select, ZERO, type Expression } from "../../program/expression.js";
import { OLD_VALUE, type Operation } from "../../program/instruction.js";
import type { Width } from "../../program/value.js";
import { cut } from "../expressions.js";
import { setFlags } from "../flags.js";
import { BINARY, CARRY_IN, MULTIPLICATION, type Arithmetic } from "./arithmetic.js";
import type { Destination, MemoryOperand, Operand } from "./operands.js";
import { afterWrite, lowBits, writeRegister, type RegisterOperand } from "./registers.js";

/** Holds what an instruction read from memory, or a register's value before the instruction wrote it. */
const FETCHED = "$fetched";

interface Fetch {
  readonly code: readonly Operation[];
  /** Only its low `width` bytes count. */
  readonly value: Expression;
}

function fetch(operand: Operand, width: Width): Fetch {
  if (operand.kind === "immediate") return { code: [], value: cut(constant(operand.value), width, true) };
  if (operand.kind === "register") return { code: [], value: lowBits(operand) };
  return {
    code: [{ kind: "load", target: FETCHED, address: operand.address, width }],
    value: register(FETCHED),
  };
}

function write(destination: Destination, value: Expression, width: Width): Operation {
  if (destination.kind === "register") return writeRegister(destination, value);
  return { kind: "store", address: destination.address, value, width };
}

export function move(destination: Destination, source: Operand, width: Width): Operation[] {
  if (destination.kind === "register" && source.kind === "memory" && width >= 4) {
    return [{ kind: "load", address: source.address, ...into(destination) }];
  }
  const { code, value } = fetch(source, width);
  return [...code, write(destination, value, width)];
}

/** How an access fills a register of four or eight bytes by itself. */
function into({ name, width, holdsSigned }: RegisterOperand): {
  target: string;
  width: Width;
  unsigned?: true;
} {
  return width === 4 && !holdsSigned ? { target: name, width, unsigned: true } : { target: name, width };
}

export function moveExtended(
  target: RegisterOperand,
  source: Operand,
  from: Width,
  signed: boolean,
): Operation[] {
  const { code, value } = fetch(source, from);
  return [...code, writeRegister(target, cut(value, from, signed))];
}

export function fillWithSign(target: RegisterOperand, source: RegisterOperand): Operation[] {
  return [writeRegister(target, binary("shr", cut(lowBits(source), source.width, true), constant(63n)))];
}

/** Adding 0 marks a 32-bit address in a whole register as a 64-bit result, so that it does not print as an `int`. */
export function loadAddress(target: RegisterOperand, { address }: MemoryOperand): Operation[] {
  const isWidened = target.width === 8 && address.kind === "extend";
  return [writeRegister(target, isWidened ? binary("add", address, ZERO) : address)];
}

/** The source is read and the target's upper half cleared even if the condition fails. */
export function moveIf(condition: Expression, target: RegisterOperand, source: Operand): Operation[] {
  const { code, value } = fetch(source, target.width);
  return [...code, writeRegister(target, select(condition, value, lowBits(target)))];
}

export function setIf(condition: Expression, destination: Destination): Operation[] {
  return [write(destination, condition, 1)];
}

function flagsOf(operation: Arithmetic, left: Expression, right: Expression, width: Width): Operation[] {
  const signed = (value: Expression): Expression => cut(value, width, true);
  return setFlags(
    operation.flags(signed(operation.result(left, right, width)), signed(left), signed(right), width),
  );
}

/** `cmp`, `test` and `bt`. */
export function compare(operation: Arithmetic, first: Operand, second: Operand, width: Width): Operation[] {
  const [left, right] = [fetch(first, width), fetch(second, width)];
  return [...left.code, ...right.code, ...flagsOf(operation, left.value, right.value, width)];
}

/** The place that an instruction reads and then writes. */
export interface Update {
  readonly destination: Destination;
  readonly width: Width;
  readonly locked: boolean;
}

/** Replaces a value in memory and leaves the old one in `FETCHED`: in one step if locked, or else in two. */
function updateMemory(
  address: Expression,
  { width, locked }: Update,
  next: (old: Expression) => Expression,
): Operation[] {
  if (locked) return [{ kind: "rmw", target: FETCHED, address, value: next(register(OLD_VALUE)), width }];
  return [
    { kind: "load", target: FETCHED, address, width },
    { kind: "store", address, value: next(register(FETCHED)), width },
  ];
}

export function calculate(operation: Arithmetic, update: Update, source: Operand): Operation[] {
  const { destination, width } = update;
  const { code, value } = fetch(source, width);
  if (destination.kind === "memory") {
    return [
      ...updateMemory(destination.address, update, (old) => operation.result(old, value, width)),
      ...flagsOf(operation, register(FETCHED), value, width),
    ];
  }
  const old = lowBits(destination);
  return [
    ...code,
    ...flagsOf(operation, old, value, width),
    writeRegister(destination, operation.result(old, value, width)),
  ];
}

export function calculateWithCarry(operation: Arithmetic, update: Update, source: Operand): Operation[] {
  return [
    { kind: "assign", target: CARRY_IN, value: register("$carry") },
    ...calculate(operation, update, source),
  ];
}

export function multiply(target: RegisterOperand, first: Operand, second: Operand): Operation[] {
  const { width } = target;
  const [left, right] = [fetch(first, width), fetch(second, width)];
  return [
    ...left.code,
    ...right.code,
    ...flagsOf(MULTIPLICATION, left.value, right.value, width),
    writeRegister(target, MULTIPLICATION.result(left.value, right.value, width)),
  ];
}

/** An exchange with memory is atomic with or without `lock`. */
export function exchange(destination: Destination, other: RegisterOperand): Operation[] {
  const { width } = other;
  const takeOld = writeRegister(other, register(FETCHED));
  if (destination.kind === "register") {
    return [remember(lowBits(destination)), writeRegister(destination, lowBits(other)), takeOld];
  }
  const swap = { kind: "rmw", address: destination.address, value: lowBits(other) } as const;
  return width >= 4 ? [{ ...swap, ...into(other) }] : [{ ...swap, target: FETCHED, width }, takeOld];
}

export function exchangeAndAdd(update: Update, source: RegisterOperand): Operation[] {
  const { destination } = update;
  const takeOld = writeRegister(source, register(FETCHED));
  const add = calculate(BINARY.add, update, source);
  if (destination.kind === "memory") return [...add, takeOld];
  const isSame = destination.name === source.name && destination.isHighByte === source.isHighByte;
  return isSame ? add : [remember(lowBits(destination)), ...add, takeOld];
}

/** In memory it always writes: the old value again, if the comparison fails. */
export function compareAndExchange(
  update: Update,
  source: RegisterOperand,
  accumulator: RegisterOperand,
): Operation[] {
  const { destination, width } = update;
  const [expected, old] = [lowBits(accumulator), register(FETCHED)];
  const matches = (value: Expression): Expression =>
    binary("eq", cut(value, width, true), cut(expected, width, true));
  const flags = flagsOf(BINARY.sub, expected, old, width);
  const onFailure = select(matches(old), register(accumulator.name), afterWrite(accumulator, old));
  const takeOld: Operation = { kind: "assign", target: accumulator.name, value: onFailure };
  if (destination.kind === "memory") {
    const next = (value: Expression): Expression => select(matches(value), lowBits(source), value);
    return [...updateMemory(destination.address, update, next), ...flags, takeOld];
  }
  const zero = register("$zero");
  const onSuccess = select(zero, afterWrite(destination, lowBits(source)), register(destination.name));
  return [
    remember(lowBits(destination)),
    ...flags,
    takeOld,
    { kind: "assign", target: destination.name, value: onSuccess },
  ];
}

function remember(value: Expression): Operation {
  return { kind: "assign", target: FETCHED, value };
}
