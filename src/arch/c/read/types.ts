import type { ValueType } from "../../../litmus/dialect.js";
import type { Scanner } from "../../../litmus/scanner.js";
import { formatType, INT } from "../../../litmus/types.js";
import { LONG, UNSIGNED_LONG } from "./integers.js";

/** An integer behind some number of pointers. */
export interface CType {
  readonly pointers: number;
  /** Always `int` in a variable or a location. Only literals and casts bring in others. */
  readonly integer: ValueType;
  /** Whether that integer is declared atomic. */
  readonly atomic: boolean;
}

export function integerType(integer: ValueType): CType {
  return { pointers: 0, integer, atomic: false };
}

export const PLAIN_INT: CType = integerType(INT);

const INT_WORDS = ["int", "atomic_int", "int32_t", "signed"];
const QUALIFIERS = ["volatile", "const", "_atomic", "register"];
const OTHER_TYPE =
  /^(unsigned|char|short|long|float|double|_?bool|void|struct|union|enum|static|atomic_(flag|bool|u?long|uint|char)|\w+_t|__u?int128)$/;

const TYPE_NAMES: readonly string[] = ["int", "atomic_int", "volatile", "const"];

export function unsupportedType(written: string): string {
  return `the type "${written}" is not supported: variables and locations are int, atomic_int or pointers to them`;
}

export function atType({ word }: Scanner): boolean {
  return INT_WORDS.includes(word) || QUALIFIERS.includes(word) || OTHER_TYPE.test(word);
}

/** Reads the words that a declaration starts with, such as `volatile int`. */
export function readBaseType(scanner: Scanner): CType {
  if (!atType(scanner)) throw scanner.expected('a type such as "int" or "atomic_int"', TYPE_NAMES);
  let atomic = false;
  for (let hasInt = false; atType(scanner); scanner.advance()) {
    const { word, text } = scanner;
    // After `int`, a word such as `next_t` is the variable's name.
    if (hasInt && word.endsWith("_t")) break;
    hasInt ||= INT_WORDS.includes(word);
    if (!INT_WORDS.includes(word) && !QUALIFIERS.includes(word)) throw scanner.error(unsupportedType(text));
    atomic ||= word.includes("atomic");
  }
  return { ...PLAIN_INT, atomic };
}

/** Reads the stars that follow a base type. */
export function readPointers(scanner: Scanner, base: CType): CType {
  let { pointers } = base;
  for (; scanner.is("*") || QUALIFIERS.includes(scanner.word); scanner.advance())
    if (scanner.is("*")) pointers++;
  return { ...base, pointers };
}

/** By the words of a type's name in alphabetical order, since C takes them in any. */
const CAST_TYPES: ReadonlyMap<string, ValueType> = new Map([
  ...(
    [
      ["char", 1],
      ["short", 2],
      ["", 4],
      ["long", 8],
      ["long long", 8],
    ] as const
  ).flatMap(([size, width]) =>
    ["", "signed", "unsigned"].flatMap((sign) =>
      (size === "char" ? [""] : ["", "int"]).map(
        (int) =>
          [nameOf(`${size} ${sign} ${int}`.split(" ")), { width, signed: sign !== "unsigned" }] as const,
      ),
    ),
  ),
  ...([1, 2, 4, 8] as const).flatMap((width) =>
    [true, false].map((signed) => [formatType({ width, signed }), { width, signed }] as const),
  ),
  ["intptr_t", LONG],
  ["uintptr_t", UNSIGNED_LONG],
  ["size_t", UNSIGNED_LONG],
]);

function nameOf(words: readonly string[]): string {
  return words.filter(Boolean).sort().join(" ");
}

/** Reads the type of a cast, from the opening parenthesis to after the closing one. */
export function readCastType(scanner: Scanner): CType | "void" | "bool" {
  const words: string[] = [];
  const isPointer = scanner.lookAhead(() => {
    for (; atType(scanner); scanner.advance())
      if (!QUALIFIERS.includes(scanner.word)) words.push(scanner.word);
    return scanner.is("*");
  });
  scanner.advance();
  const name = nameOf(words);
  const integer = CAST_TYPES.get(name);
  let type: CType | "void" | "bool" | undefined = integer && integerType(integer);
  if (name === "void") type = "void";
  if (name === "bool" || name === "_bool") type = "bool";
  if (isPointer || !type) type = readPointers(scanner, readBaseType(scanner));
  else while (atType(scanner)) scanner.advance();
  scanner.expect(")");
  return type;
}
