import type { ValueType } from "../../../litmus/dialect.js";
import { INT } from "../../../litmus/types.js";
import type { Layout } from "../../../program/layout.js";
import { LIMITS } from "../../../text/limits.js";
import { grouped } from "../../../text/words.js";
import type { Qualifiers } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { LONG, UNSIGNED_LONG } from "./integers.js";

// Sizes and alignments are gcc's on x86-64.

export type IntegerType = Qualifiers & {
  readonly kind: "integer";
  readonly isBool?: boolean;
  /** A `pthread_t`. */
  readonly isHandle?: boolean;
} & ValueType;

export type PointerType = Qualifiers & { readonly kind: "pointer"; readonly to: CType };
export type ScalarType = IntegerType | PointerType;

/** It may be named and pointed to, but no object or value can have it. */
export interface Unsupported {
  readonly kind: "unsupported";
  readonly problem: string;
  readonly at: Token;
}

export type CType =
  | ScalarType
  | (Qualifiers &
      (
        | { readonly kind: "array"; readonly element: CType; readonly length?: number }
        | { readonly kind: "struct"; readonly struct: Struct }
        | { readonly kind: "void" | "function" }
        | Unsupported
      ));

/** A piece of an object, at some bytes from its start. */
export interface Part<Type = CType> {
  readonly offset: number;
  readonly type: Type;
}

/** Only a struct that lends its members to the enclosing one has no name. */
export type Member = Part & { readonly name?: string };

/** Filled in once its definition has been read. */
export interface Struct {
  readonly name: string;
  body?: { readonly members: readonly Member[]; readonly size: number; readonly alignment: number };
  flaw?: Unsupported;
}

export function integerType({ width, signed }: ValueType): IntegerType {
  return { kind: "integer", width, signed };
}

export function pointerTo(to: CType): PointerType {
  return { kind: "pointer", to };
}

export const INT_TYPE: IntegerType = integerType(INT);
export const LONG_TYPE: IntegerType = integerType(LONG);
export const SIZE_TYPE: IntegerType = integerType(UNSIGNED_LONG);
export const CHAR_TYPE: IntegerType = { kind: "integer", width: 1, signed: true };
export const BOOL_TYPE: IntegerType = { kind: "integer", width: 1, signed: false, isBool: true };
export const HANDLE_TYPE: IntegerType = { ...SIZE_TYPE, isHandle: true };
export const VOID_POINTER: PointerType = { kind: "pointer", to: { kind: "void" } };

export function isScalar(type: CType): type is ScalarType {
  return type.kind === "integer" || type.kind === "pointer";
}

/** A pointer converts as an unsigned long does. */
export function representation(type: ScalarType): ValueType {
  return type.kind === "pointer" ? UNSIGNED_LONG : { width: type.width, signed: type.signed };
}

export function describe(type: CType): string {
  switch (type.kind) {
    case "integer": {
      const name = { 1: "char", 2: "short", 4: "int", 8: "long" }[type.width];
      return type.isBool ? "bool" : type.signed ? name : `unsigned ${name}`;
    }
    case "pointer":
      return `${describe(type.to)}*`;
    case "array":
      return `${describe(type.element)}[${type.length ?? ""}]`;
    case "struct":
      return type.struct.name;
    case "unsupported":
      return type.at.text;
    default:
      return type.kind;
  }
}

export function bodyOf(struct: Struct, at: Token): NonNullable<Struct["body"]> {
  if (struct.flaw) throw errorAt(struct.flaw.at, struct.flaw.problem);
  if (!struct.body) throw errorAt(at, `${struct.name} has not been defined`);
  return struct.body;
}

/** Refuses a type that no object can have. */
export function sizeOf(type: CType, at: Token): number {
  if (isScalar(type)) return representation(type).width;
  if (type.kind === "unsupported") throw errorAt(type.at, type.problem);
  if (type.kind === "struct") return bodyOf(type.struct, at).size;
  if (type.kind === "array" && type.length !== undefined) return type.length * sizeOf(type.element, at);
  throw errorAt(at, `the size of ${type.kind === "function" ? "a function" : describe(type)} is not known`);
}

export function alignmentOf(type: CType, at: Token): number {
  if (type.kind === "array") return alignmentOf(type.element, at);
  return type.kind === "struct" ? bodyOf(type.struct, at).alignment : sizeOf(type, at);
}

/** The scalars that an object consists of, in order. */
export function cellsOf(type: CType, at: Token): Part<ScalarType>[] {
  const cells: Part<ScalarType>[] = [];
  const visit = (part: CType, offset: number): void => {
    if (isScalar(part)) cells.push({ offset, type: part });
    else if (part.kind === "struct")
      for (const member of bodyOf(part.struct, at).members) visit(member.type, offset + member.offset);
    else if (part.kind === "array") {
      const size = sizeOf(part.element, at);
      for (let index = 0; size > 0 && index < (part.length ?? 0); index++)
        visit(part.element, offset + index * size);
    } else sizeOf(part, at);
    if (cells.length > LIMITS.events)
      throw errorAt(at, `this handles more than the limit of ${grouped(LIMITS.events)} cells at once`);
  };
  visit(type, 0);
  return cells;
}

/** The members that lead to the one of this name, as indices, through any nameless structs. */
export function pathToMember(struct: Struct, name: string, at: Token): number[] | undefined {
  for (const [index, member] of bodyOf(struct, at).members.entries()) {
    if (member.name === name) return [index];
    const inner = !member.name && member.type.kind === "struct" && pathToMember(member.type.struct, name, at);
    if (inner) return [index, ...inner];
  }
  return undefined;
}

/** A struct's member or an array's element, by its index. */
export function partOf({ type, offset }: Part, index: number, at: Token): Part {
  if (type.kind === "array") return { type: type.element, offset: offset + index * sizeOf(type.element, at) };
  if (type.kind !== "struct") return { type, offset };
  const member = bodyOf(type.struct, at).members[index]!;
  return { type: member.type, offset: offset + member.offset };
}

export function layoutOf(type: CType, at: Token, known: Map<Struct, Layout> = new Map()): Layout {
  if (type.kind === "array") {
    const element = layoutOf(type.element, at, known);
    return { kind: "array", size: element.size * (type.length ?? Infinity) || 0, element };
  }
  const size = sizeOf(type, at);
  if (type.kind !== "struct") return { kind: "scalar", size, type: representation(type as ScalarType) };
  const layout = known.get(type.struct) ?? {
    kind: "struct",
    size,
    members: bodyOf(type.struct, at).members.map(({ name, offset, type: inner }) => {
      return { name, offset, layout: layoutOf(inner, at, known) };
    }),
  };
  known.set(type.struct, layout);
  return layout;
}
