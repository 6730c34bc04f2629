import { binary } from "../../../program/expression.js";
import type { Expr } from "../parse/syntax.js";
import type { Token } from "../preprocess/tokens.js";
import { lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { computed, constantIn, type Operand } from "./operand.js";
import { combine, converted } from "./operators.js";
import { resolveTypeName } from "./resolve.js";
import { Unsequenced } from "./sequencing.js";
import type { CType, PointerType } from "./types.js";

/**
 * The cast of `container_of`, as in `(struct s *)((char *)p - offsetof(struct s, member))`. It counts in bytes but
 * accesses none, so it is no punning. Gives nothing, and lowers nothing, for a cast of another shape.
 */
export function lowerContainer(lowering: Lowering, type: CType, of: Expr, at: Token): Operand | undefined {
  if (type.kind !== "pointer" || type.to.kind !== "struct") return undefined;
  const outer = castToBytes(lowering, of);
  const difference = outer?.operand ?? of;
  if (difference.kind !== "binary" || difference.at.text !== "-") return undefined;
  const inner = castToBytes(lowering, difference.left);
  const operands = new Unsequenced(lowering, difference.at);
  const member = operands.add(() => lowerValue(lowering, inner?.operand ?? difference.left));
  const bytes = operands.add(() => lowerValue(lowering, difference.right));
  const offset = bytes.type.kind === "integer" ? constantIn(bytes) : undefined;
  const countsBytes = inner !== undefined || pointsToBytes(member.type);
  if (
    countsBytes &&
    offset !== undefined &&
    lowering.unit.punning.isPartOf(type.to, Number(offset), member, at)
  )
    return computed(binary("sub", member.expression, bytes.expression), type, at, member, bytes);

  const cast = (value: Operand, by: Cast | undefined): Operand =>
    by ? converted(lowering, value, by.type, by.at) : value;
  const moved = combine(lowering, "sub", cast(member, inner), bytes, difference.at);
  return converted(lowering, cast(moved, outer), type, at);
}

interface Cast {
  readonly type: PointerType;
  readonly operand: Expr;
  readonly at: Token;
}

function castToBytes(lowering: Lowering, expr: Expr): Cast | undefined {
  if (expr.kind !== "cast") return undefined;
  const type = resolveTypeName(lowering, expr.type);
  return pointsToBytes(type) ? { type, operand: expr.operand, at: expr.at } : undefined;
}

function pointsToBytes(type: CType): type is PointerType {
  return (
    type.kind === "pointer" &&
    (type.to.kind === "void" || (type.to.kind === "integer" && type.to.width === 1))
  );
}
