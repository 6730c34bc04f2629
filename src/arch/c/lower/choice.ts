import { newLabel } from "../../../program/assemble.js";
import { register, registersIn, select } from "../../../program/expression.js";
import type { Expr } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { copy, temporaryObject } from "./access.js";
import { negation } from "./code.js";
import { asResult, lowerExpression, lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import {
  computed,
  constantIn,
  integer,
  operand,
  type Lvalue,
  type Meaning,
  type Operand,
} from "./operand.js";
import { converted, truthOf, typeOfBoth } from "./operators.js";
import { LONG_TYPE, type ScalarType } from "./types.js";

// The operators that evaluate only one side: `?:`, `&&` and `||`.

export function lowerChoice(lowering: Lowering, expr: Expr & { kind: "conditional" }): Meaning {
  const side = (part: Expr) => (): Meaning => asResult(lowering, lowerExpression(lowering, part));
  const condition = lowerValue(lowering, expr.condition);
  if (expr.then) return choose(lowering, expr, condition, side(expr.then), side(expr.otherwise));
  const once = operand(lowering.code.kept(condition.expression), condition.type);
  return choose(lowering, expr, once, () => once, side(expr.otherwise));
}

export function lowerLogical(lowering: Lowering, expr: Expr & { left: Expr; right: Expr }): Meaning {
  const first = lowerValue(lowering, expr.left);
  const second = (): Operand => truthOf(lowerValue(lowering, expr.right), expr.at);
  return expr.at.text === "&&"
    ? choose(lowering, expr, first, second, () => integer(0))
    : choose(lowering, expr, first, () => integer(1), second);
}

/** It needs jumps only if a side has effects. */
function choose(
  lowering: Lowering,
  expr: Expr,
  condition: Operand,
  lowerThen: () => Meaning,
  lowerOtherwise: () => Meaning,
): Meaning {
  const { code } = lowering;
  const { at } = expr;
  const [takeBack, result, second, end] = [code.checkpoint(), code.temporary(), newLabel(), newLabel()];
  let hasEffects = false;
  let struct: Lvalue | undefined;
  const side = (lower: () => Meaning): Meaning => {
    const { position } = code;
    const meaning = lower();
    hasEffects ||= code.position > position;
    if (meaning.kind === "value") code.assign(result, meaning.expression);
    if (meaning.kind === "object")
      copy(lowering, (struct ??= temporaryObject(lowering, expr, meaning.type, at)), meaning, at);
    return meaning;
  };
  code.jump(second, negation(condition.expression));
  const then = side(lowerThen);
  code.jump(end);
  code.place(second);
  const otherwise = side(lowerOtherwise);
  code.place(end);
  if (then.kind === "void" || otherwise.kind === "void") return { kind: "void", name: "this choice", at };
  if (then.kind !== otherwise.kind) throw errorAt(at, 'the two sides of this "?" have different types');
  if (then.kind === "object" || otherwise.kind === "object") return struct!;

  const type = typeOfChoice(lowering, then, otherwise, at);
  const sides = [{ ...condition, pending: [] }, then, otherwise];
  if (!hasEffects) takeBack();
  // A side that is not taken may have no value, as in `n && 6 / n`.
  const known = constantIn(condition);
  if (
    known !== undefined &&
    !hasEffects &&
    sides.every(({ expression }) => registersIn(expression).length === 0)
  )
    return converted(lowering, known === 0n ? otherwise : then, type, at);
  const chosen = hasEffects
    ? { ...operand(register(result), type), pending: [...then.pending, ...otherwise.pending] }
    : computed(select(condition.expression, then.expression, otherwise.expression), type, at, ...sides);
  // Only a signed side of an unsigned result can need a conversion.
  const isSigned = ({ type: one }: Operand): boolean => one.kind === "integer" && one.signed;
  const isExact = type.kind === "pointer" || type.signed || ![then, otherwise].some(isSigned);
  return isExact ? chosen : converted(lowering, { ...chosen, type: LONG_TYPE }, type, at);
}

function typeOfChoice(lowering: Lowering, then: Operand, otherwise: Operand, at: Token): ScalarType {
  const pointers = [then, otherwise].filter(({ type }) => type.kind === "pointer");
  if (pointers.length === 0) return typeOfBoth(then.type, otherwise.type);
  const { type } = pointers.find((pointer) => constantIn(pointer) !== 0n) ?? pointers[0]!;
  for (const pointer of pointers) converted(lowering, pointer, type, at);
  return type;
}
