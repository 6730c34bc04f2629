import { constant } from "../../../program/expression.js";
import type { Operator } from "../../../program/operators.js";
import { isAddress, signedPart } from "../../../program/value.js";
import { BINARY } from "../../wmm/expression.js";
import type { Expr, TypeName } from "../parse/syntax.js";
import { errorAt } from "../preprocess/tokens.js";
import { asCell, discard, pointee, temporaryObject, valueOf } from "./access.js";
import { lowerAssignment, lowerIncrement } from "./assignment.js";
import { lowerCall } from "./call.js";
import { lowerChoice, lowerLogical } from "./choice.js";
import { lowerContainer } from "./container.js";
import { declareObject } from "./declaration.js";
import { readCharacters, readLiteral } from "./literals.js";
import type { Lowering } from "./lowering.js";
import { lowerElement, lowerMember, lowerName, lowerString, offsetOf } from "./objects.js";
import { constantIn, integer, operand, type Meaning, type Operand } from "./operand.js";
import { checkTested, combine, converted, not, typeOfBoth } from "./operators.js";
import { resolveTypeName } from "./resolve.js";
import { Unsequenced } from "./sequencing.js";
import { lowerStatement } from "./statement.js";
import { alignmentOf, integerType, pointerTo, SIZE_TYPE, sizeOf, type CType } from "./types.js";

export function lowerValue(lowering: Lowering, expr: Expr): Operand {
  return valueOf(lowering, lowerExpression(lowering, expr));
}

/** `what` names the place that needs a constant, for the error. */
export function lowerConstant(lowering: Lowering, expr: Expr, what: string): bigint {
  const value = lowering.unevaluated(() => lowerValue(lowering, expr));
  const known = constantIn(value);
  if (known === undefined || isAddress(known)) throw errorAt(expr.first, `${what} must be a constant`);
  return value.type.kind === "integer" && value.type.signed ? signedPart(known) : known;
}

export function typeOf(lowering: Lowering, of: Expr | TypeName): CType {
  if (of.kind === "type") return resolveTypeName(lowering, of);
  const meaning = lowering.unevaluated(() => lowerExpression(lowering, of));
  return meaning.kind === "void" ? { kind: "void" } : meaning.type;
}

/** Emits the side effects of an expression from left to right, marking those that C does not order. */
export function lowerExpression(lowering: Lowering, expr: Expr): Meaning {
  const { at } = expr;
  return lowering.visiting(at, (): Meaning => {
    switch (expr.kind) {
      case "number":
        return lowerNumber(lowering, expr);
      case "character": {
        const [code, ...more] = readCharacters(at);
        if (code === undefined || more.length > 0) throw errorAt(at, `${at.text} is not one ASCII character`);
        return integer(code);
      }
      case "string":
        return lowerString(lowering, expr.parts.flatMap(readCharacters), at);
      case "name":
        return lowerName(lowering, at);
      case "unary":
        return at.text === "&" ? lowerAddress(lowering, expr.operand) : lowerUnary(lowering, expr);
      case "increment":
        return lowerIncrement(lowering, expr);
      case "assignment":
        return lowerAssignment(lowering, expr);
      case "binary":
        return at.text === "&&" || at.text === "||"
          ? lowerLogical(lowering, expr)
          : lowerBinary(lowering, expr);
      case "conditional":
        return lowerChoice(lowering, expr);
      case "comma":
        for (const part of expr.parts.slice(0, -1)) discard(lowering, lowerExpression(lowering, part));
        return asResult(lowering, lowerExpression(lowering, expr.parts.at(-1)!));
      case "index":
        return lowerElement(lowering, expr, false);
      case "member":
        return lowerMember(lowering, expr);
      case "call":
        return lowerCall(lowering, expr);
      case "cast":
        return lowerCast(lowering, expr);
      case "sizeof":
      case "alignof":
        return integer(
          (expr.kind === "sizeof" ? sizeOf : alignmentOf)(typeOf(lowering, expr.of), at),
          SIZE_TYPE,
        );
      case "offsetof":
        return integer(offsetOf(lowering, resolveTypeName(lowering, expr.type), expr.path), SIZE_TYPE);
      case "compoundLiteral":
        return declareObject(lowering, resolveTypeName(lowering, expr.type), expr.list, (type) =>
          temporaryObject(lowering, expr, type, at),
        );
      case "statements":
        return lowerStatements(lowering, expr);
    }
  });
}

/** What an operator passes on: a struct or nothing as it is, and anything else as a value. */
export function asResult(lowering: Lowering, meaning: Meaning): Meaning {
  return meaning.kind === "void" || meaning.type.kind === "struct" ? meaning : valueOf(lowering, meaning);
}

function lowerNumber({ unit }: Lowering, { at }: Expr): Operand {
  const { value, type, isOctal } = readLiteral(at);
  if (isOctal && value > 7n && unit.isLitmus)
    unit.warn(`${at.text} is octal, so it is ${value}; herd reads it as decimal`, at);
  return operand(constant(value), integerType(type));
}

function lowerAddress(lowering: Lowering, of: Expr): Operand {
  const object = of.kind === "index" ? lowerElement(lowering, of, true) : lowerExpression(lowering, of);
  if (object.kind === "object") return { ...object.address, type: pointerTo(object.type) };
  const named = of.kind === "name" ? lowering.scope.find(of.at.text) : undefined;
  if (named?.kind === "constant" && named.isLocation)
    throw errorAt(of.first, 'a parameter is a pointer already, so it needs no "&"');
  throw errorAt(of.first, "this has no address");
}

function lowerUnary(lowering: Lowering, { at, operand: inner }: Expr & { kind: "unary" }): Meaning {
  const value = lowerValue(lowering, inner);
  switch (at.text) {
    case "*":
      return pointee(value, at);
    case "!":
      checkTested(lowering, value, at);
      return not(value, at);
    case "~":
      return combine(lowering, "xor", value, integer(-1), at);
    case "-":
      return combine(lowering, "sub", integer(0), value, at);
    default:
      return value.type.kind === "pointer" ? value : { ...value, type: typeOfBoth(value.type, value.type) };
  }
}

function lowerBinary(lowering: Lowering, { at, left, right }: Expr & { left: Expr; right: Expr }): Operand {
  const operands = new Unsequenced(lowering, at);
  const first = operands.add(() => lowerValue(lowering, left));
  const second = operands.add(() => lowerValue(lowering, right));
  return combine(lowering, BINARY.get(at.text)!.operator as Operator, first, second, at);
}

function lowerCast(lowering: Lowering, { at, type: name, operand: inner }: Expr & { kind: "cast" }): Meaning {
  const type = resolveTypeName(lowering, name);
  const container = lowerContainer(lowering, type, inner, at);
  if (container) return container;
  const meaning = lowerExpression(lowering, inner);
  if (type.kind === "void") {
    discard(lowering, meaning);
    return { kind: "void", name: "a cast to void", at };
  }
  const { type: scalar } = asCell({ kind: "object", address: integer(0), type, at });
  return converted(lowering, valueOf(lowering, meaning), scalar, at);
}

function lowerStatements(lowering: Lowering, { at, body }: Expr & { kind: "statements" }): Meaning {
  const last = body.at(-1);
  const result = lowering.scoped((): Meaning => {
    for (const statement of body.slice(0, last?.kind === "expression" ? -1 : undefined))
      lowerStatement(lowering, statement);
    if (last?.kind !== "expression") return { kind: "void", name: "this block", at };
    const value = asResult(lowering, lowerExpression(lowering, last.expression));
    return value.kind === "value" ? operand(lowering.code.kept(value.expression), value.type) : value;
  });
  lowering.code.endOfCall = lowering.code.position;
  return result;
}
