import { readConstant, readNumber, startsNumber } from "../../litmus/constants.js";
import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { constant, register, ZERO, type Expression } from "../../program/expression.js";
import { plus } from "../expressions.js";
import { leading } from "../instruction-set.js";
import { REGISTER_SPELLINGS, riscvRegister } from "./registers.js";

/** A register's name, or nothing for `x0`. */
export function readRegister(scanner: Scanner): string | undefined {
  const found = riscvRegister(scanner.accept("%") ? `%${scanner.word}` : scanner.word);
  if (!found) throw scanner.expected("a register", REGISTER_SPELLINGS);
  scanner.advance();
  return found.rank === 0 ? undefined : found.name;
}

/** The destination and its comma. */
export function readTarget(scanner: Scanner): string | undefined {
  return leading(scanner, readRegister);
}

/** `x0` is a constant, so it carries no dependency. */
export function readSource(scanner: Scanner): Expression {
  const name = readRegister(scanner);
  return name === undefined ? ZERO : register(name);
}

/** A source that another operand follows. */
export function readLeadingSource(scanner: Scanner): Expression {
  return leading(scanner, readSource);
}

/** A number or a location's address. */
export function readImmediate({ scanner, locations }: Reading): Expression {
  if (scanner.isKind("name") && locations.find(scanner.text) === undefined && riscvRegister(scanner.word)) {
    throw scanner.expected("a number or a location");
  }
  return constant(readConstant(scanner, locations.addressOf));
}

/** `8(x5)` or `(x5)`. */
export function readAddress(scanner: Scanner): Expression {
  const offset = startsNumber(scanner) ? readNumber(scanner) : 0n;
  if (!scanner.accept("(")) throw scanner.expected('an address such as "0(x5)"');
  const base = readSource(scanner);
  scanner.expect(")");
  return plus(base, constant(offset));
}
