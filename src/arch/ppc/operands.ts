import { readConstant, readNumber, startsNumber } from "../../litmus/constants.js";
import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { constant, register, ZERO, type Expression } from "../../program/expression.js";
import { plus } from "../expressions.js";
import { leading } from "../instruction-set.js";
import { ppcRegister, REGISTER_SPELLINGS } from "./registers.js";

/** `r3`, `%r3`, or `3` as compilers write it. */
export function readRegister(scanner: Scanner): string {
  const prefix = scanner.accept("%") ? "%" : scanner.isKind("number") ? "r" : "";
  const found = ppcRegister(prefix + scanner.word);
  if (!found) throw scanner.expected("a register", REGISTER_SPELLINGS);
  scanner.advance();
  return found.name;
}

export function readSource(scanner: Scanner): Expression {
  return register(readRegister(scanner));
}

/** The ISA's (RA|0): in this place `r0` is the number 0, and so carries no dependency. */
export function readSourceOrZero(scanner: Scanner): Expression {
  const name = readRegister(scanner);
  return name === "r0" ? ZERO : register(name);
}

/** Whether each relocation gives the upper half of an address. Here that half is 0, and the lower is all of it. */
const RELOCATIONS: ReadonlyMap<string, boolean> = new Map([
  ...["ha", "h", "toc@ha", "toc@h"].map((name) => [name, true] as const),
  ...["", "l", "toc@l"].map((name) => [name, false] as const),
]);

/** A location's address, as `x`, `x+4` or with a relocation such as `x@toc@l`. */
export function readSymbol({ scanner, locations }: Reading): { value: Expression; isUpperHalf: boolean } {
  const { start, text } = scanner;
  if (scanner.isKind("name") && locations.find(text) === undefined) {
    if (ppcRegister(scanner.word)) throw scanner.expected("a number or a location");
    if (/^\.LC\d/.test(text))
      throw scanner.error(
        `${text} is a cell in which the compiler keeps an address; give it one in the initial state, as in "{ ${text}=x; }"`,
      );
  }
  let value = constant(readConstant(scanner, locations.addressOf));
  const suffixes: string[] = [];
  while (scanner.accept("@")) suffixes.push(scanner.name("a relocation").toLowerCase());
  const isUpperHalf = RELOCATIONS.get(suffixes.join("@"));
  if (isUpperHalf === undefined)
    throw scanner.error(
      `"@${suffixes.join("@")}" is not supported; use "@ha" and "@l", with or without "@toc"`,
      start,
    );
  if (suffixes.length > 0 && startsNumber(scanner)) value = plus(value, constant(readNumber(scanner)));
  return { value: isUpperHalf ? ZERO : value, isUpperHalf };
}

/** A number or a location's address. */
export function readImmediate(reading: Reading): Expression {
  return startsNumber(reading.scanner) ? constant(readNumber(reading.scanner)) : readSymbol(reading).value;
}

/** `base` is absent where the instruction has none. */
export interface Address {
  readonly base?: string;
  readonly address: Expression;
}

/** `8(r5)`, or `8,r5` as in old tests. */
export function readDisplaced(reading: Reading): Address {
  const { scanner, warnings } = reading;
  const offset = scanner.is("(") ? ZERO : readImmediate(reading);
  const isBracketed = scanner.accept("(");
  if (!isBracketed && !scanner.accept(",")) throw scanner.expected('an address such as "0(r5)"');
  const { start, text } = scanner;
  const base = readRegister(scanner);
  if (isBracketed) scanner.expect(")");
  if (text === "0") return { address: offset };
  if (base === "r0") {
    const message = "as in herd, this address is read from r0; a processor takes the number 0 in its place";
    warnings.push({ message, place: scanner.source.placeOf(start) });
  }
  return { base, address: plus(register(base), offset) };
}

/** `r5,r6`. */
export function readIndexed({ scanner }: Reading): Address {
  const base = leading(scanner, readSourceOrZero);
  return { base: base.kind === "register" ? base.name : undefined, address: plus(base, readSource(scanner)) };
}
