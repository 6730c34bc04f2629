import { binary, constant } from "../../../program/expression.js";
import { addressValue, locationOf, numberValue, type Value } from "../../../program/value.js";
import { suggestion } from "../../../text/suggest.js";
import { STATEMENT_KEYWORDS } from "../parse/parser.js";
import type { Designator, Expr } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { partIn, pointee, valueOf } from "./access.js";
import { lowerConstant, lowerExpression, lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { constantIn, integer, variableAt, type Lvalue, type Meaning } from "./operand.js";
import { combine } from "./operators.js";
import type { Entity } from "./scopes.js";
import { Unsequenced } from "./sequencing.js";
import {
  bodyOf,
  cellsOf,
  CHAR_TYPE,
  describe,
  partOf,
  pathToMember,
  sizeOf,
  type CType,
  type Part,
} from "./types.js";

// The expressions that designate an object: names, elements, members and strings.

export function lowerName(lowering: Lowering, at: Token): Meaning {
  const { scope, unit } = lowering;
  const name = at.text;
  const inner = scope.find(name);
  const entity = inner?.kind === "external" ? (unit.globals.own(name) ?? inner) : inner;
  switch (entity?.kind) {
    case "constant":
      return entity.value;
    case "object":
      return variableAt(entity.address, entity.type, at);
    case "threadLocal":
      return variableAt(ownCopy(lowering, entity), entity.type, at);
    case "function":
    case "external": {
      const definition = unit.definitionOf(name);
      if (definition) return variableAt(unit.addressOfFunction(definition), { kind: "function" }, at);
      const mayFollow = entity.kind === "external" && !lowering.frame.definition;
      const where = mayFollow ? 'above this use; declare it without "extern"' : "in this file";
      throw errorAt(at, `"${name}" is declared, but not defined ${where}`);
    }
    default: {
      // Litmus tests spell these in any case.
      const truth = unit.isLitmus ? ["false", "true", "null"].indexOf(name.toLowerCase()) : -1;
      if (truth >= 0) return integer(truth % 2);
      if (name === "__func__") return lowerString(lowering, [], at);
      const hint = suggestion(name, [...scope.names(false), ...STATEMENT_KEYWORDS]);
      if (!lowering.inLitmusThread) throw errorAt(at, `"${name}" is not declared${hint}`);
      throw errorAt(
        at,
        `"${name}" is neither a parameter of this thread nor a local that is declared here${hint}`,
      );
    }
  }
}

function ownCopy(lowering: Lowering, { at, type, cells }: Entity & { kind: "threadLocal" }): Value {
  const { locals, unit, threadLocals } = lowering;
  if (threadLocals.has(at)) return threadLocals.get(at)!;
  const address = locals.allocate(`own ${unit.idOf(at)}`, at.text, type, at);
  threadLocals.set(at, address);
  if (!locals.isStandIn(address)) unit.setInitial(address, cells);
  else {
    for (const { offset, type: held } of cellsOf(type, at)) {
      const name = locals.registerAt(addressValue(locationOf(address), BigInt(offset)), held)!;
      lowering.initialRegisters.set(name, cells.get(offset) ?? 0n);
    }
  }
  return address;
}

export function lowerString({ unit }: Lowering, characters: readonly number[], at: Token): Lvalue {
  const type: CType = { kind: "array", element: CHAR_TYPE, length: characters.length + 1 };
  const address = unit.locationFor(`string ${characters.join()}`, "a.string");
  unit.setType(address, type, at);
  unit.setInitial(address, new Map(characters.map((code, offset) => [offset, numberValue(code)])));
  unit.constants.add(locationOf(address));
  return variableAt(address, type, at);
}

/** `a[i]`. Where only its address is wanted, it may be just past the end. */
export function lowerElement(
  lowering: Lowering,
  { at, left, right }: Expr & { left: Expr; right: Expr },
  mayBeAtEnd: boolean,
): Lvalue {
  const operands = new Unsequenced(lowering, at);
  const base = operands.add(() => {
    const meaning = lowerExpression(lowering, left);
    return meaning.kind === "object" && meaning.type.kind === "array" ? meaning : valueOf(lowering, meaning);
  });
  const index = operands.add(() => lowerValue(lowering, right));
  // The engines see an access that leaves its location, but not one that strays into the next member or row.
  if (base.kind === "object" && !base.isWhole && base.type.kind === "array" && base.type.length) {
    const limit = BigInt(base.type.length + Number(mayBeAtEnd));
    const condition = binary("geu", index.expression, constant(limit));
    if ((constantIn(index) ?? limit) >= limit)
      lowering.code.add({ kind: "stop", cause: "bad-address", condition });
  }
  return pointee(combine(lowering, "add", valueOf(lowering, base), index, at), at);
}

export function lowerMember(lowering: Lowering, { at, operand, name }: Expr & { kind: "member" }): Lvalue {
  const whole = at.text === "->" ? lowerArrow(lowering, operand, at) : lowerExpression(lowering, operand);
  if (whole.kind !== "void" && whole.type.kind === "pointer")
    throw errorAt(at, 'this is a pointer, so it needs "->"');
  if (whole.kind !== "object") throw errorAt(at, `expected a struct before "${at.text}"`);
  const member = indicesOf(whole.type, name).reduce(
    (part, index) => partOf(part, index, name),
    wholeOf(whole.type),
  );
  return { ...partIn(whole, member), at: name };
}

function lowerArrow(lowering: Lowering, pointer: Expr, at: Token): Lvalue {
  const meaning = lowerExpression(lowering, pointer);
  if (meaning.kind === "object" && meaning.type.kind === "struct")
    throw errorAt(at, 'this is a struct, so it needs "."');
  return pointee(valueOf(lowering, meaning), at);
}

function wholeOf(type: CType): Part {
  return { type, offset: 0 };
}

/** The indices that lead from a struct to its member. */
export function indicesOf(type: CType, name: Token): number[] {
  if (type.kind === "unsupported") sizeOf(type, name);
  if (type.kind !== "struct") throw errorAt(name, `${describe(type)} has no members`);
  const path = pathToMember(type.struct, name.text, name);
  if (path) return path;
  const names = bodyOf(type.struct, name).members.flatMap((member) => member.name ?? []);
  throw errorAt(name, `${describe(type)} has no member "${name.text}"${suggestion(name.text, names)}`);
}

export function offsetOf(lowering: Lowering, type: CType, path: readonly Designator[]): number {
  let part = wholeOf(type);
  for (const step of path) {
    const indices =
      step.kind === "member"
        ? indicesOf(part.type, step.at)
        : [Number(lowerConstant(lowering, step.index, "this index"))];
    for (const index of indices) part = partOf(part, index, step.at);
  }
  return part.offset;
}
