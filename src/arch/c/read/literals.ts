import type { ValueType } from "../../../litmus/dialect.js";
import type { Scanner } from "../../../litmus/scanner.js";
import { INT } from "../../../litmus/types.js";
import { LONG, UNSIGNED, UNSIGNED_LONG } from "./integers.js";

const LITERAL = /^(0[xX][\da-fA-F]+|0[bB][01]+|\d+)((?:[uU](?:ll?|LL?)?|(?:ll?|LL?)[uU]?)?)$/;
const FLOATING = /^(\d+[.e]|0x[\da-f]*[.p])/;

export interface IntegerLiteral {
  readonly value: bigint;
  readonly type: ValueType;
  readonly isOctal: boolean;
}

/** Reads a number. It has the first type that holds it, among those that its base and suffix allow. */
export function readLiteral(scanner: Scanner): IntegerLiteral {
  const { text, word } = scanner;
  if (FLOATING.test(word)) throw scanner.error(`${text} is a floating-point number, and C tests have none`);
  const [, digits, suffix = ""] = LITERAL.exec(text) ?? [];
  if (digits === undefined) throw scanner.error(`"${text}" is not a number`);
  const isOctal = /^0\d/.test(digits);
  if (isOctal && /[89]/.test(digits))
    throw scanner.error(`${text} starts with 0, so it is octal, which has no digit 8 or 9`);
  const value = BigInt(isOctal ? `0o${digits}` : digits);

  const isUnsigned = /u/i.test(suffix);
  const allowed = [INT, UNSIGNED, LONG, UNSIGNED_LONG].filter(
    ({ width, signed }) =>
      (width === 8 || !/l/i.test(suffix)) && (signed ? !isUnsigned : isUnsigned || digits.startsWith("0")),
  );
  const type = allowed.find(({ width, signed }) => value < 2n ** BigInt(8 * width - Number(signed)));
  if (!type) {
    const room = value < 2n ** 64n ? 'a long; with "u" after it, it is an unsigned long' : "64 bits";
    throw scanner.error(`${text} does not fit in ${room}`);
  }
  scanner.advance();
  return { value, type, isOctal };
}
