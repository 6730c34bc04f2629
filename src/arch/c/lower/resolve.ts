import type { Width } from "../../../program/value.js";
import type {
  BaseType,
  Declaration,
  Declarator,
  Expr,
  Qualifiers,
  Specifiers,
  TypeName,
} from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { checkStaticAssert } from "./declaration.js";
import { lowerConstant, typeOf } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { integer } from "./operand.js";
import {
  alignmentOf,
  BOOL_TYPE,
  INT_TYPE,
  integerType,
  LONG_TYPE,
  pointerTo,
  sizeOf,
  type CType,
  type Member,
  type Struct,
  type Unsupported,
} from "./types.js";

// From a type as it is written to the type itself.

const LARGEST_OBJECT = 2 ** 31;
/** By the words other than `signed` and `unsigned`, in alphabetical order, since C takes them in any. */
const WIDTHS: Readonly<Record<string, Width>> = {
  "char": 1, "short": 2, "int short": 2, "": 4, "int": 4, "long": 8, "int long": 8, "long long": 8, "int long long": 8,
}; // prettier-ignore

export function resolveTypeName(lowering: Lowering, { specifiers, declarator }: TypeName): CType {
  return derive(lowering, resolveSpecifiers(lowering, specifiers), declarator);
}

/** An array or a function as a parameter is a pointer, whose length is not looked at. */
export function resolveParameter(lowering: Lowering, { specifiers, declarator }: TypeName): CType {
  const derivations = declarator.derivations.map((step, index, { length }) =>
    index === length - 1 && step.kind === "array" ? { ...step, length: undefined } : step,
  );
  const type = derive(lowering, resolveSpecifiers(lowering, specifiers), { derivations });
  return type.kind === "array" ? pointerTo(type.element) : type.kind === "function" ? pointerTo(type) : type;
}

export function resolveSpecifiers(lowering: Lowering, specifiers: Specifiers): CType {
  return qualified(resolveBase(lowering, specifiers.base), specifiers, specifiers.base.at);
}

function qualified(type: CType, { isConst, isAtomic }: Qualifiers, at: Token): CType {
  if (isAtomic && type.kind === "struct") return unsupported(at, "an _Atomic struct is not supported");
  if (type.kind === "array") return { ...type, element: qualified(type.element, { isConst, isAtomic }, at) };
  return { ...type, ...(isConst && { isConst }), ...(isAtomic && { isAtomic }) };
}

export function derive(
  lowering: Lowering,
  base: CType,
  { derivations }: Pick<Declarator, "derivations">,
): CType {
  let type = base;
  for (const step of derivations) {
    if (step.kind === "pointer") type = qualified(pointerTo(type), step, step.at);
    else if (step.kind === "function") type = { kind: "function" };
    else {
      const length = step.length && Number(lowerConstant(lowering, step.length, "the length of an array"));
      if (length && (length < 0 || (!flawOf(type) && length * sizeOf(type, step.at) > LARGEST_OBJECT)))
        throw errorAt(step.length.first, `an array cannot have ${length} elements`);
      type = { kind: "array", element: type, length };
    }
  }
  return type;
}

function unsupported(at: Token, problem: string): Unsupported {
  return { kind: "unsupported", at, problem };
}

function flawOf(type: CType): Unsupported | undefined {
  if (type.kind === "array") return flawOf(type.element);
  return type.kind === "unsupported" ? type : type.kind === "struct" ? type.struct.flaw : undefined;
}

function resolveBase(lowering: Lowering, base: BaseType): CType {
  switch (base.kind) {
    case "words":
      return resolveWords(base.words, base.at);
    case "typedef": {
      const entity = lowering.scope.find(base.at.text);
      if (entity?.kind === "type") return entity.type;
      throw errorAt(base.at, `"${base.at.text}" is declared both as a type and as something else`);
    }
    case "typeof":
      return typeOf(lowering, base.of);
    case "enum":
      return resolveEnum(lowering, base);
    case "struct":
      return base.at.text === "union"
        ? unsupported(base.at, "a union is not supported")
        : resolveStruct(lowering, base);
  }
}

function resolveWords(words: readonly string[], at: Token): CType {
  const written = words.join(" ");
  if (written === "void") return { kind: "void" };
  if (written === "_Bool") return BOOL_TYPE;
  const width =
    WIDTHS[
      words
        .filter((word) => !word.endsWith("signed"))
        .sort()
        .join(" ")
    ];
  if (width) return integerType({ width, signed: !words.includes("unsigned") });
  return unsupported(at, `the type "${written}" is not supported`);
}

/** As in gcc, it is unsigned unless a constant is negative. */
function resolveEnum(lowering: Lowering, { at, tag, enumerators }: BaseType & { kind: "enum" }): CType {
  const { scope } = lowering;
  if (!enumerators)
    return scope.findTag(tag!.text) ?? unsupported(at, `enum ${tag!.text} has not been defined`);
  const values: bigint[] = [];
  for (const { name, value } of enumerators) {
    const next = value
      ? lowerConstant(lowering, value, `the value of ${name.text}`)
      : (values.at(-1) ?? -1n) + 1n;
    const type = BigInt.asIntN(32, next) === next ? INT_TYPE : { ...LONG_TYPE, signed: next < 0n };
    scope.declare(name, { kind: "constant", value: integer(next, type) });
    values.push(next);
  }
  const signed = values.some((value) => value < 0n);
  const fits = (value: bigint): boolean =>
    (signed ? BigInt.asIntN(32, value) : BigInt.asUintN(32, value)) === value;
  const type = integerType({ width: values.every(fits) ? 4 : 8, signed });
  // A constant beyond int has the type of its enum.
  enumerators.forEach(({ name }, index) => {
    const value = values[index]!;
    if (BigInt.asIntN(32, value) !== value)
      scope.set(name.text, { kind: "constant", value: integer(value, type) });
  });
  if (tag) scope.tags.set(tag.text, type);
  return type;
}

function resolveStruct(
  lowering: Lowering,
  { tag, members, alignments }: BaseType & { kind: "struct" },
): CType {
  const { scope } = lowering;
  const type = (tag && (members ? scope.tags.get(tag.text) : scope.findTag(tag.text))) ?? {
    kind: "struct",
    struct: { name: tag ? `struct ${tag.text}` : "a struct" },
  };
  if (type.kind !== "struct" || (members && type.struct.body))
    throw errorAt(tag!, `"${tag!.text}" is already defined`);
  if (tag && (members || !scope.findTag(tag.text))) scope.tags.set(tag.text, type);
  if (members) layOut(lowering, type.struct, members, alignments);
  return type;
}

function layOut(
  lowering: Lowering,
  struct: Struct,
  declarations: readonly Declaration[],
  alignments: readonly (Expr | TypeName)[],
): void {
  const asked = (list: readonly (Expr | TypeName)[]): number[] =>
    list.map((one) =>
      one.kind === "type"
        ? alignmentOf(typeOf(lowering, one), one.declarator.at)
        : Number(lowerConstant(lowering, one, "an alignment")),
    );
  const members: Member[] = [];
  let [size, alignment] = [0, Math.max(1, ...asked(alignments))];
  for (const declaration of declarations) {
    if (declaration.kind === "staticAssert") {
      checkStaticAssert(lowering, declaration);
      continue;
    }
    const { specifiers, declarators, first } = declaration;
    const base = resolveSpecifiers(lowering, specifiers);
    const nameless: Declarator = { at: first, derivations: [], alignments: [] };
    const isNameless = declarators.length === 0 && specifiers.base.kind === "struct" && !specifiers.base.tag;
    for (const declarator of isNameless ? [nameless] : declarators) {
      const { at, name, isBitField } = declarator;
      const type = isBitField
        ? unsupported(at, "a bit-field is not supported")
        : derive(lowering, base, declarator);
      if ((struct.flaw ??= flawOf(type))) continue;
      if (name && members.some((member) => member.name === name))
        throw errorAt(at, `"${name}" is already declared`);
      const own = Math.max(
        alignmentOf(type, at),
        ...asked([...specifiers.alignments, ...declarator.alignments]),
      );
      const offset = Math.ceil(size / own) * own;
      members.push({ name, type, offset });
      size = offset + (type.kind === "array" && type.length === undefined ? 0 : sizeOf(type, at));
      alignment = Math.max(alignment, own);
    }
  }
  if (!struct.flaw) struct.body = { members, size: Math.ceil(size / alignment) * alignment, alignment };
}
