import type { Operator } from "../../../program/operators.js";
import { BINARY } from "../../wmm/expression.js";
import type { Expr } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { asCell, copy, isSeqCst, registerOf, store, update, valueOf, type Cell } from "./access.js";
import { builtInNamed } from "./call.js";
import { asResult, lowerExpression, lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { integer, type Lvalue, type Meaning, type Operand } from "./operand.js";
import { combine, converted } from "./operators.js";
import { Unsequenced } from "./sequencing.js";
import { isScalar, LONG_TYPE } from "./types.js";

function lowerTarget(lowering: Lowering, expr: Expr, at: Token): Lvalue {
  const target = lowerExpression(lowering, expr);
  if (target.kind !== "object" || target.type.kind === "function")
    throw errorAt(at, 'only a variable, or a location such as "*x", can be assigned to');
  // herd lets a test write through a pointer to const.
  if (target.type.isConst && !lowering.unit.isLitmus)
    throw errorAt(at, "this is const, so it cannot be assigned to");
  return target;
}

export function lowerAssignment(
  lowering: Lowering,
  { at, left, right, called }: Expr & { kind: "assignment" },
): Meaning {
  if (at.text !== "=") {
    const operator = BINARY.get(at.text.slice(0, -1))!.operator as Operator;
    const hasCall = called.some((name) => lowering.unit.definitionOf(name) ?? !builtInNamed(name));
    return modify(lowering, left, operator, () => lowerValue(lowering, right), at, hasCall).updated;
  }
  const operands = new Unsequenced(lowering, at);
  const target = operands.add(() => lowerTarget(lowering, left, at));
  const value = operands.add(() => asResult(lowering, lowerExpression(lowering, right)));
  if (isScalar(target.type)) return store(lowering, asCell(target), valueOf(lowering, value), at);
  copy(lowering, target, value, at);
  return target;
}

export function lowerIncrement(
  lowering: Lowering,
  { at, operand, isPrefix }: Expr & { kind: "increment" },
): Operand {
  const [step, back] = at.text === "++" ? (["add", "sub"] as const) : (["sub", "add"] as const);
  const { cell, old, updated } = modify(lowering, operand, step, () => integer(1), at);
  if (isPrefix) return updated;
  if (!registerOf(lowering, cell) || isBool(cell)) return { ...old, pending: updated.pending };
  // Undoing the step gives the old value without a register to hold it.
  return converted(lowering, combine(lowering, back, updated, integer(1), at), old.type, at);
}

function isBool({ type }: Cell): boolean {
  return type.kind === "integer" && type.isBool === true;
}

/** `target += right` and its relatives. No call can come between the read and the write, so one in `right` comes before both. */
function modify(
  lowering: Lowering,
  target: Expr,
  operator: Operator,
  lowerRight: () => Operand,
  at: Token,
  hasCall: boolean = false,
): { cell: Cell; old: Operand; updated: Operand } {
  const operands = new Unsequenced(lowering, at);
  let cell!: Cell;
  let old = operands.add(() => {
    cell = asCell(lowerTarget(lowering, target, at));
    return hasCall || isSeqCst(lowering, cell) ? cell.address : valueOf(lowering, cell);
  });
  const right = operands.add(lowerRight);
  if (isSeqCst(lowering, cell)) {
    const change = (value: Operand): Operand => changed(lowering, operator, value, right, at);
    old = update(lowering, cell, change);
    return { cell, old, updated: change(old) };
  }
  if (hasCall) old = valueOf(lowering, cell);
  if (isBool(cell)) old = { ...old, expression: lowering.code.kept(old.expression) };
  return { cell, old, updated: store(lowering, cell, combine(lowering, operator, old, right, at), at) };
}

/** What a read-modify-write makes of the old value. A subtraction is an addition, which WMM has an atomic for. */
export function changed(
  lowering: Lowering,
  operator: Operator,
  old: Operand,
  given: Operand,
  at: Token,
): Operand {
  const negates = operator === "sub" && given.type.kind === "integer" && old.type.kind === "integer";
  const wide = negates && converted(lowering, given, LONG_TYPE, at);
  const result = wide
    ? combine(lowering, "add", old, combine(lowering, "sub", integer(0), wide, at), at)
    : combine(lowering, operator, old, given, at);
  return converted(lowering, result, old.type, at);
}
