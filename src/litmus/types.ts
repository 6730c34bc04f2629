import { partsAt, type Layout } from "../program/layout.js";
import { extend, locationOf, signedPart, type Value, type Width } from "../program/value.js";
import { suggestion } from "../text/suggest.js";
import type { ValueType } from "./dialect.js";
import type { Scanner } from "./scanner.js";

export const INT: ValueType = { width: 4, signed: true };

/** `int32_t`, `uint8_t` and so on. */
export function formatType({ width, signed }: ValueType): string {
  return `${signed ? "" : "u"}int${8 * width}_t`;
}

const TYPES: ReadonlyMap<string, ValueType> = new Map([
  ...([1, 2, 4, 8] as const).flatMap((width) =>
    [true, false].map((signed) => [formatType({ width, signed }), { width, signed }] as const),
  ),
  ["char", { width: 1, signed: true }],
  ["short", { width: 2, signed: true }],
  ["int", INT],
  ["atomic_int", INT],
  ["long", { width: 8, signed: true }],
  ["intptr_t", { width: 8, signed: true }],
  ["uintptr_t", { width: 8, signed: false }],
  ["size_t", { width: 8, signed: false }],
  ["void", { width: 8, signed: true }],
]);

const QUALIFIERS = new Set(["signed", "unsigned", "volatile", "const", "_atomic"]);

/** Reads the type of a declaration, if one comes next. A word is a type only if more than `=` follows it. */
export function readType(scanner: Scanner): ValueType | undefined {
  const words: string[] = [];
  const startsDeclarator = (): boolean =>
    scanner.isKind("name") || scanner.isKind("number") || scanner.is("*") || scanner.is("%");
  while (scanner.isKind("name")) {
    const { word, text } = scanner;
    const isKnown = TYPES.has(word) || QUALIFIERS.has(word);
    const isType = scanner.lookAhead(() =>
      isKnown ? startsDeclarator() || scanner.is("[") : startsDeclarator() && !scanner.startsLine(),
    );
    if (!isType || (!isKnown && words.length > 0)) break;
    if (!isKnown) throw scanner.error(`unknown type "${text}"${suggestion(text, TYPES.keys())}`);
    words.push(word);
    scanner.advance();
  }
  if (words.length === 0) return undefined;
  const named = TYPES.get(words.find((word) => TYPES.has(word)) ?? "int")!;
  return words.includes("unsigned") ? { width: named.width, signed: false } : named;
}

/** Whether cutting a value to `width` loses nothing, read as either signed or unsigned. */
export function fitsIn(value: Value, width: Width): boolean {
  return extend(value, width, true) === value || extend(value, width, false) === value;
}

/** A value is kept extended to 64 bits, so the sign matters in any narrower cell. */
export function holdTheSame(first: ValueType, second: ValueType): boolean {
  return first.width === second.width && (first.width === 8 || first.signed === second.signed);
}

/** A cell of a source program holds an `int`, unless its location's layout says otherwise. */
export function typeInSource(layouts: ReadonlyMap<number, Layout> | undefined, address: Value): ValueType {
  const layout = layouts?.get(locationOf(address));
  const cell = layout && partsAt(layout, Number(signedPart(address))).at(-1)?.layout;
  return cell?.kind === "scalar" ? cell.type : INT;
}
