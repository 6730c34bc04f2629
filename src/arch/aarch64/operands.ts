import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { constant, extended, ZERO, type Expression } from "../../program/expression.js";
import { numberValue, type Value, type Width } from "../../program/value.js";
import type { Addressing } from "../arm-common/accesses.js";
import { shifted, type Size } from "../arm-common/bits.js";
import { CONDITIONS } from "../arm-common/conditions.js";
import {
  acceptRelocation,
  acceptShift,
  readImmediate,
  readImmediateWithin,
  readSymbol,
  startsImmediate,
} from "../arm-common/operands.js";
import { plus } from "../expressions.js";
import { readRegister } from "./registers.js";

const EXTENSION = /^([su])xt([bhwx])$/;
const WIDTHS: Readonly<Record<string, Width>> = { b: 1, h: 2, w: 4, x: 8 };

/** `ADRP` gives a location's own address, so what is left for `:lo12:` to add is the offset from it. */
export function readPage(reading: Reading): Value {
  const address = readSymbol(reading);
  return address - numberValue(address);
}

/** The last operand of a calculation, or an address's offset: a number or a register, shifted or extended. */
export function readFlexible(reading: Reading, size: Size): Expression {
  const { scanner } = reading;
  if (acceptRelocation(scanner, ["lo12"])) return constant(numberValue(readSymbol(reading)));
  const { start } = scanner;
  const operand = startsImmediate(scanner)
    ? { size, value: constant(readImmediate(scanner)) }
    : readRegister(scanner);
  const isModified = scanner.accept(",");
  const [, sign, letter] = (isModified && EXTENSION.exec(scanner.word)) || [];
  if (letter) {
    scanner.advance();
    const amount = startsImmediate(scanner) ? readImmediateWithin(scanner, 0, 4) : 0;
    return shifted("lsl", extended(operand.value, WIDTHS[letter]!, sign === "s"), amount, size);
  }
  if (operand.size !== size) {
    const problem =
      size === 4 ? "expected a W register" : 'a W register needs an extension here, such as ",SXTW"';
    throw scanner.error(problem, start);
  }
  if (!isModified) return operand.value;
  const shift = acceptShift(scanner);
  if (!shift) throw scanner.expected('a shift such as "LSL #2", or an extension such as "SXTW"');
  return shifted(shift, operand.value, readImmediateWithin(scanner, 0, 8 * size - 1), size);
}

function readBase(scanner: Scanner): { name: string; value: Expression } {
  if (!scanner.accept("[")) throw scanner.expected('an address such as "[X1]"');
  const { start } = scanner;
  const { name, value } = readRegister(scanner, 8);
  if (name === undefined) throw scanner.error("XZR cannot hold an address", start);
  return { name, value };
}

/** `[X1]`, which is all that an ordered, exclusive or atomic access takes. */
export function readBareAddress(scanner: Scanner): Expression {
  const { value } = readBase(scanner);
  if (scanner.accept(",")) {
    const { start } = scanner;
    if (!startsImmediate(scanner) || readImmediate(scanner) !== 0n)
      throw scanner.error("this access takes no offset", start);
  }
  scanner.expect("]");
  return value;
}

/** `[X1]`, `[X1,offset]`, `[X1,#8]!` or `[X1],#8`. */
export function readAddressing(reading: Reading): Addressing {
  const { scanner } = reading;
  const { name: target, value: base } = readBase(scanner);
  const hasOffset = scanner.accept(",");
  const address = plus(base, hasOffset ? readFlexible(reading, 8) : ZERO);
  scanner.expect("]");
  if (scanner.accept("!")) return { address, update: { kind: "assign", target, value: address } };
  if (hasOffset || !scanner.accept(",")) return { address };
  return { address, update: { kind: "assign", target, value: plus(base, constant(readImmediate(scanner))) } };
}

/** The address that `[X0,:got_lo12:x]` holds, if that comes next. The linker's table of addresses never changes. */
export function readTableEntry(reading: Reading): Expression | undefined {
  const { scanner } = reading;
  if (!/^\[[^\]:]*:got(page)?_lo1[25]:/i.test(scanner.source.text.slice(scanner.start, scanner.start + 40)))
    return undefined;
  readBase(scanner);
  scanner.expect(",");
  acceptRelocation(scanner, ["got_lo12", "gotpage_lo15"]);
  const address = constant(readSymbol(reading));
  scanner.expect("]");
  return address;
}

/** Nothing for a condition that always holds. */
export function readCondition(scanner: Scanner): Expression | undefined {
  if (scanner.accept("al") || scanner.accept("nv")) return undefined;
  const condition = CONDITIONS.get(scanner.word);
  if (!condition) throw scanner.expected('a condition such as "EQ"');
  scanner.advance();
  return condition;
}
