import type { Scanner } from "../../litmus/scanner.js";
import { binary, constant, masked, register, ZERO, type Expression } from "../../program/expression.js";
import type { Addressing } from "../arm-common/accesses.js";
import { field, shifted, type Shift } from "../arm-common/bits.js";
import { acceptShift, readImmediate, readImmediateWithin, startsImmediate } from "../arm-common/operands.js";
import { plus } from "../expressions.js";
import { UNDEFINED_FLAG } from "../flags.js";
import { fitted, readRegister, readSource } from "./registers.js";

/** The last operand of a calculation, and the carry that a logical instruction takes from it, if any. */
export interface Flexible {
  readonly value: Expression;
  readonly carry?: Expression;
}

/** The carry is the last bit shifted out. It is not worked out where a register gives the amount. */
export function readShiftAmount(scanner: Scanner, shift: Shift, operand: Expression): Flexible {
  if (!startsImmediate(scanner))
    return { value: shifted(shift, operand, masked(readSource(scanner), 0xffn), 4), carry: UNDEFINED_FLAG };
  const amount = readImmediateWithin(scanner, 0, shift === "lsr" || shift === "asr" ? 32 : 31);
  const carry = amount === 0 ? undefined : field(operand, shift === "lsl" ? 32 - amount : amount - 1, 1);
  return { value: shifted(shift, operand, amount, 4), carry };
}

/** What may follow a register: nothing, or a comma and a shift. */
export function readShiftOf(scanner: Scanner, operand: Expression): Flexible {
  if (!scanner.accept(",")) return { value: operand };
  const shift = acceptShift(scanner);
  if (!shift) throw scanner.expected('a shift such as "LSL #2"');
  return readShiftAmount(scanner, shift, operand);
}

/** Whether a number of more than a byte sets the carry depends on how it is encoded. */
export function readFlexible(scanner: Scanner): Flexible {
  if (!startsImmediate(scanner)) return readShiftOf(scanner, readSource(scanner));
  const value = readImmediate(scanner);
  return { value: fitted(constant(value)), carry: value > 0xffn ? UNDEFINED_FLAG : undefined };
}

function readOffset(scanner: Scanner): Expression {
  const hasSign = (scanner.is("-") || scanner.is("+")) && !scanner.lookAhead(() => scanner.isKind("number"));
  const isNegative = hasSign && scanner.is("-");
  if (hasSign) scanner.advance();
  const { value } = readFlexible(scanner);
  if (isNegative) return fitted(binary("sub", ZERO, value));
  return value.kind === "register" ? value : fitted(value);
}

/** `[R1]`, `[R1,offset]`, `[R1,offset]!` or `[R1],offset`. herd's tests may also leave out the brackets. */
export function readAddressing(scanner: Scanner): Addressing {
  if (!scanner.accept("[")) {
    if (scanner.text.startsWith("."))
      throw scanner.error('a pool of literals is not supported; for the address of x, write "=x"');
    return { address: readSource(scanner) };
  }
  const target = readRegister(scanner);
  const base = register(target);
  const hasOffset = scanner.accept(",");
  const address = hasOffset ? plus(base, readOffset(scanner)) : base;
  scanner.expect("]");
  const updated = (value: Expression): Addressing => ({
    address,
    update: { kind: "assign", target, value: fitted(value) },
  });
  if (scanner.accept("!")) return updated(address);
  return hasOffset || !scanner.accept(",") ? { address } : updated(plus(base, readOffset(scanner)));
}
