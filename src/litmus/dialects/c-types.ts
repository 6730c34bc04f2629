import type { Scanner } from "../scanner.js";

/** An `int` behind some number of pointers. */
export interface CType {
  readonly pointers: number;
  /** Whether that `int` is declared atomic. */
  readonly atomic: boolean;
}

export const PLAIN_INT: CType = { pointers: 0, atomic: false };

const INT_WORDS = ["int", "atomic_int", "int32_t", "signed"];
const QUALIFIERS = ["volatile", "const", "_atomic", "register"];
const OTHER_TYPE =
  /^(unsigned|char|short|long|float|double|_?bool|void|struct|union|enum|static|atomic_(flag|bool|u?long|uint|char)|\w+_t|__u?int128)$/;

const TYPE_NAMES: readonly string[] = ["int", "atomic_int", "volatile", "const"];

export function unsupportedType(written: string): string {
  return `the type "${written}" is not supported: C tests have int, atomic_int and pointers to them`;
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
  return { pointers: 0, atomic };
}

/** Reads the stars that follow a base type. */
export function readPointers(scanner: Scanner, base: CType): CType {
  let { pointers } = base;
  for (; scanner.is("*") || QUALIFIERS.includes(scanner.word); scanner.advance())
    if (scanner.is("*")) pointers++;
  return { ...base, pointers };
}
