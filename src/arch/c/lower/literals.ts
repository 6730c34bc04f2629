import type { ValueType } from "../../../litmus/dialect.js";
import { INT } from "../../../litmus/types.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { LONG, UNSIGNED, UNSIGNED_LONG } from "./integers.js";

const LITERAL = /^(0[xX][\da-fA-F]+|0[bB][01]+|\d+)((?:[uU](?:ll?|LL?)?|(?:ll?|LL?)[uU]?)?)$/;
const FLOATING = /^(\.|\d+[.e]|0x[\da-f]*[.p])/i;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

export interface IntegerLiteral {
  readonly value: bigint;
  readonly type: ValueType;
  readonly isOctal: boolean;
}

/** A number has the first type that holds it, among those that its base and suffix allow. */
export function readLiteral(at: Token): IntegerLiteral {
  const { text } = at;
  if (FLOATING.test(text))
    throw errorAt(at, `${text} is a floating-point number, and those are not supported`);
  const [, digits, suffix = ""] = LITERAL.exec(text) ?? [];
  if (digits === undefined) throw errorAt(at, `"${text}" is not a number`);
  const isOctal = /^0\d/.test(digits);
  if (isOctal && /[89]/.test(digits))
    throw errorAt(at, `${text} starts with 0, so it is octal, which has no digit 8 or 9`);
  const value = BigInt(isOctal ? `0o${digits}` : digits);

  const isUnsigned = /u/i.test(suffix);
  const allowed = [INT, UNSIGNED, LONG, UNSIGNED_LONG].filter(
    ({ width, signed }) =>
      (width === 8 || !/l/i.test(suffix)) && (signed ? !isUnsigned : isUnsigned || digits.startsWith("0")),
  );
  const type = allowed.find(({ width, signed }) => value < 2n ** BigInt(8 * width - Number(signed)));
  if (!type) {
    const room = value < 2n ** 64n ? 'a long; with "u" after it, it is an unsigned long' : "64 bits";
    throw errorAt(at, `${text} does not fit in ${room}`);
  }
  return { value, type, isOctal };
}

/** The signed `char`s between the quotes of a string or a character. */
export function readCharacters({ text }: Token): number[] {
  const pieces = text.slice(1, -1).matchAll(/\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\([^])|[^\\]+/g);
  const bytes = [...pieces].flatMap(([plain, octal, hexadecimal, escaped]) => {
    if (octal ?? hexadecimal) return parseInt((octal ?? hexadecimal)!, octal ? 8 : 16);
    if (escaped) return escaped === "\n" ? [] : (ESCAPES[escaped] ?? escaped.charCodeAt(0));
    return [...new TextEncoder().encode(plain)];
  });
  return bytes.map((byte) => (byte << 24) >> 24);
}
