import { readConstant, readNumber, startsNumber } from "../../litmus/constants.js";
import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { constant, type Expression } from "../../program/expression.js";
import type { Value } from "../../program/value.js";
import { readNumberWithin } from "../instruction-set.js";
import { SHIFTS, type Shift } from "./bits.js";

/** Compilers may leave out the `#`. */
export function startsImmediate(scanner: Scanner): boolean {
  return scanner.is("#") || startsNumber(scanner);
}

export function readImmediate(scanner: Scanner): Value {
  scanner.accept("#");
  return readNumber(scanner);
}

export function readImmediateWithin(scanner: Scanner, least: number, most: number): number {
  const { start } = scanner;
  scanner.accept("#");
  return readNumberWithin(scanner, least, most, start);
}

/** A number, or the address of a location with an optional offset. */
export function readSymbol({ scanner, locations }: Reading): Value {
  return readConstant(scanner, locations.addressOf);
}

/** What follows the `=` of `LDR R0,=x`. */
export function readLiteral(reading: Reading): Expression | undefined {
  return reading.scanner.accept("=") ? constant(readSymbol(reading)) : undefined;
}

/** Takes a linker's operator such as `:lo12:`, if one of these comes next. */
export function acceptRelocation<Name extends string>(
  scanner: Scanner,
  names: readonly Name[],
): Name | undefined {
  if (!scanner.is(":") && !(scanner.is("#") && scanner.isFollowedBy(":"))) return undefined;
  scanner.accept("#");
  scanner.advance();
  const name = names.find((known) => scanner.accept(known));
  if (!name) throw scanner.expected(names.map((known) => `"${known}"`).join(" or "));
  scanner.expect(":");
  return name;
}

export function acceptShift(scanner: Scanner): Shift | undefined {
  return scanner.accept("asl") ? "lsl" : SHIFTS.find((shift) => scanner.accept(shift));
}

/** `#lowest, #length`, within a register of so many bits. */
export function readBitField(scanner: Scanner, bits: number): [lowest: number, length: number] {
  const lowest = readImmediateWithin(scanner, 0, bits - 1);
  scanner.expect(",");
  return [lowest, readImmediateWithin(scanner, 1, bits - lowest)];
}
