import { startsNumber, readNumber } from "../../litmus/constants.js";
import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import {
  binary,
  constant,
  extended,
  masked,
  ONE,
  register,
  select,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import { ALL_ONES, type Operator } from "../../program/operators.js";
import { numberValue } from "../../program/value.js";
import {
  inverted,
  leadingZeros,
  plain,
  plus,
  signedUpperProduct,
  signedWord,
  unsignedWord,
  upperProduct,
  upperWord,
  type Binary,
  type Unary,
} from "../expressions.js";
import { leading, type Definition } from "../instruction-set.js";
import { compare } from "./conditions.js";
import { readImmediate, readRegister, readSource, readSourceOrZero, readSymbol } from "./operands.js";
import { CARRY } from "./registers.js";

/** What an instruction makes of its operands, and the carry if it sets that. */
export type Result = Expression | { readonly value: Expression; readonly carry: Expression };

const onWords =
  (operator: Operator, cut: Unary): Binary =>
  (left, right) =>
    binary(operator, cut(left), cut(right));
const CARRIED = register(CARRY);

function addWithCarry(left: Expression, right: Expression, carryIn: Expression): Result {
  const value = plus(binary("add", left, right), carryIn);
  return { value, carry: select(carryIn, binary("geu", left, value), binary("ltu", value, left)) };
}

/** The carry tells that a negative number lost a bit that was set. */
export function shiftRightAlgebraic(operand: Expression, amount: Expression): Result {
  const value = binary("shr", operand, amount);
  const lostBits = binary("ne", binary("shl", value, amount), operand);
  return { value, carry: binary("and", binary("lt", operand, ZERO), lostBits) };
}

/** `op rt,ra,rb`. Where the ISA leaves the upper word of a result open, it extends the lower. */
const OF_TWO_REGISTERS: Readonly<Record<string, Binary<Result>>> = {
  add: plain("add"),
  sub: plain("sub"),
  subf: (left, right) => binary("sub", right, left),
  addc: (left, right) => addWithCarry(left, right, ZERO),
  adde: (left, right) => addWithCarry(left, right, CARRIED),
  subc: (left, right) => addWithCarry(inverted(right), left, ONE),
  subfc: (left, right) => addWithCarry(inverted(left), right, ONE),
  subfe: (left, right) => addWithCarry(inverted(left), right, CARRIED),
  mullw: onWords("mul", signedWord),
  mulld: plain("mul"),
  mulhw: (left, right) => signedWord(upperWord(onWords("mul", signedWord)(left, right))),
  mulhwu: (left, right) => upperWord(onWords("mul", unsignedWord)(left, right)),
  mulhd: signedUpperProduct,
  mulhdu: upperProduct,
  divw: onWords("div", signedWord),
  divwu: onWords("divu", unsignedWord),
  divd: plain("div"),
  divdu: plain("divu"),
  modsw: onWords("rem", signedWord),
  moduw: onWords("remu", unsignedWord),
  modsd: plain("rem"),
  modud: plain("remu"),
  and: plain("and"),
  or: plain("or"),
  xor: plain("xor"),
  nand: (left, right) => inverted(binary("and", left, right)),
  nor: (left, right) => inverted(binary("or", left, right)),
  eqv: (left, right) => inverted(binary("xor", left, right)),
  andc: (left, right) => binary("and", left, inverted(right)),
  orc: (left, right) => binary("or", left, inverted(right)),
  slw: (left, right) => unsignedWord(binary("shl", left, masked(right, 63n))),
  srw: (left, right) => binary("shru", unsignedWord(left), masked(right, 63n)),
  sraw: (left, right) => shiftRightAlgebraic(signedWord(left), masked(right, 63n)),
  sld: (left, right) => binary("shl", left, masked(right, 127n)),
  srd: (left, right) => binary("shru", left, masked(right, 127n)),
  srad: (left, right) => shiftRightAlgebraic(left, masked(right, 127n)),
};

/** `op rt,ra`. */
const OF_ONE_REGISTER: Readonly<Record<string, (operand: Expression) => Result>> = {
  mr: (operand) => operand,
  not: inverted,
  neg: (operand) => binary("sub", ZERO, operand),
  extsb: (operand) => extended(operand, 1, true),
  extsh: (operand) => extended(operand, 2, true),
  extsw: signedWord,
  cntlzw: (operand) => leadingZeros(operand, 4),
  cntlzd: (operand) => leadingZeros(operand, 8),
  addze: (operand) => addWithCarry(operand, ZERO, CARRIED),
  addme: (operand) => addWithCarry(operand, constant(ALL_ONES), CARRIED),
  subfze: (operand) => addWithCarry(inverted(operand), ZERO, CARRIED),
  subfme: (operand) => addWithCarry(inverted(operand), constant(ALL_ONES), CARRIED),
};

const shifted = (number: bigint): Expression => constant(numberValue(number << 16n));

/** `op rt,ra,number`. */
const WITH_NUMBER: Readonly<Record<string, (operand: Expression, number: bigint) => Result>> = {
  mulli: (operand, number) => binary("mul", operand, constant(number)),
  subfic: (operand, number) => addWithCarry(inverted(operand), constant(number), ONE),
  subic: (operand, number) => addWithCarry(operand, constant(numberValue(-number)), ZERO),
  ori: (operand, number) => binary("or", operand, constant(number)),
  oris: (operand, number) => binary("or", operand, shifted(number)),
  xori: (operand, number) => binary("xor", operand, constant(number)),
  xoris: (operand, number) => binary("xor", operand, shifted(number)),
  addic: (operand, number) => addWithCarry(operand, constant(number), ZERO),
  "addic.": (operand, number) => addWithCarry(operand, constant(number), ZERO),
  "andi.": (operand, number) => binary("and", operand, constant(number)),
  "andis.": (operand, number) => binary("and", operand, shifted(number)),
};

type ReadResult = (scanner: Scanner, reading: Reading, target: string) => Result;

/** An instruction that writes its first operand. With a dot it also compares the result with 0, into `cr0`. */
function assignment(name: string, readResult: ReadResult): Definition {
  return [
    name,
    (scanner, reading) => {
      const target = leading(scanner, readRegister);
      const result = readResult(scanner, reading, target);
      const assign = (to: string, value: Expression): Operation => ({ kind: "assign", target: to, value });
      // The result may read the old carry, and the carry the old target.
      const code =
        "carry" in result
          ? [
              assign("$carryOut", result.carry),
              assign(target, result.value),
              assign(CARRY, register("$carryOut")),
            ]
          : [assign(target, result)];
      return name.endsWith(".") ? [...code, ...compare(0, register(target), ZERO, true)] : code;
    },
  ];
}

export function withRecordForm(name: string, readResult: ReadResult): Definition[] {
  return [assignment(name, readResult), assignment(`${name}.`, readResult)];
}

/** For `lis` and `addis`, whose number may be written with or without its sign. */
function addUpperHalf(base: Expression, reading: Reading): Expression {
  const { scanner } = reading;
  const { start } = scanner;
  if (startsNumber(scanner)) {
    const number = readNumber(scanner);
    return plus(base, shifted(number <= 0xffffn ? BigInt.asIntN(16, number) : number));
  }
  if (!readSymbol(reading).isUpperHalf)
    throw scanner.error('expected a number, or a location with "@ha"', start);
  // The table of contents has no address here, so its pointer in r2 adds nothing.
  return /@toc/i.test(scanner.textSince(start)) ? ZERO : base;
}

export function* arithmeticInstructions(): Generator<Definition> {
  for (const [name, operation] of Object.entries(OF_TWO_REGISTERS))
    yield* withRecordForm(name, (scanner) => operation(leading(scanner, readSource), readSource(scanner)));
  for (const [name, operation] of Object.entries(OF_ONE_REGISTER))
    yield* withRecordForm(name, (scanner) => operation(readSource(scanner)));
  for (const [name, operation] of Object.entries(WITH_NUMBER))
    yield assignment(name, (scanner) => operation(leading(scanner, readSource), readNumber(scanner)));
  const base = (scanner: Scanner): Expression => leading(scanner, readSourceOrZero);
  yield assignment("li", (_, reading) => readImmediate(reading));
  yield assignment("addi", (scanner, reading) => plus(base(scanner), readImmediate(reading)));
  yield assignment("subi", (scanner) => plus(base(scanner), constant(numberValue(-readNumber(scanner)))));
  yield assignment("lis", (_, reading) => addUpperHalf(ZERO, reading));
  yield assignment("addis", (scanner, reading) => addUpperHalf(base(scanner), reading));
}
