import type { Scanner } from "../../litmus/scanner.js";
import { binary, constant, masked, register, type Expression } from "../../program/expression.js";
import { ALL_ONES } from "../../program/operators.js";
import { numberValue } from "../../program/value.js";
import { signedWord, unsignedWord } from "../expressions.js";
import { leading, readNumberWithin, type Definition } from "../instruction-set.js";
import { shiftRightAlgebraic, withRecordForm } from "./arithmetic.js";
import { readSource } from "./operands.js";

/** How far to rotate to the left, and the first and last bit to keep. Bit 0 is the highest. */
type Rotation = readonly [amount: number, first: number, last: number];

/** Each takes as many numbers as its function does. */
type Forms = Readonly<Record<string, (...numbers: number[]) => Rotation>>;

const OF_WORDS: Forms = {
  rlwinm: (amount, first, last) => [amount, first, last],
  rlwimi: (amount, first, last) => [amount, first, last],
  rotlwi: (amount) => [amount, 0, 31],
  rotrwi: (amount) => [32 - amount, 0, 31],
  slwi: (amount) => [amount, 0, 31 - amount],
  srwi: (amount) => [32 - amount, amount, 31],
  clrlwi: (bits) => [0, bits, 31],
  clrrwi: (bits) => [0, 0, 31 - bits],
  extlwi: (bits, first) => [first, 0, bits - 1],
  extrwi: (bits, first) => [first + bits, 32 - bits, 31],
};

const OF_DOUBLEWORDS: Forms = {
  rldicl: (amount, first) => [amount, first, 63],
  rldicr: (amount, last) => [amount, 0, last],
  rldic: (amount, first) => [amount, first, 63 - amount],
  rldimi: (amount, first) => [amount, first, 63 - amount],
  rotldi: (amount) => [amount, 0, 63],
  rotrdi: (amount) => [64 - amount, 0, 63],
  sldi: (amount) => [amount, 0, 63 - amount],
  srdi: (amount) => [64 - amount, amount, 63],
  clrldi: (bits) => [0, bits, 63],
  clrrdi: (bits) => [0, 0, 63 - bits],
  extldi: (bits, first) => [first, 0, bits - 1],
  extrdi: (bits, first) => [first + bits, 64 - bits, 63],
};

/** The ISA's MASK, which wraps around if `first` comes after `last`. */
function mask(first: number, last: number): bigint {
  const [from, upTo] = [ALL_ONES >> BigInt(first), numberValue(ALL_ONES << BigInt(63 - last))];
  return first <= last ? from & upTo : from | upTo;
}

function rotated(operand: Expression, amount: Expression): Expression {
  const rest = binary("sub", constant(64n), amount);
  return binary("or", binary("shl", operand, amount), binary("shru", operand, rest));
}

/** A word rotates as a doubleword that holds it twice. */
function doubled(operand: Expression): Expression {
  return binary("or", binary("shl", operand, constant(32n)), unsignedWord(operand));
}

function rotatedAndMasked(operand: Expression, bits: number, amount: number, kept: bigint): Expression {
  // An address survives this, as it does a word's load.
  if (amount === 0 && kept === 0xffffffffn) return unsignedWord(operand);
  const whole = bits === 32 ? doubled(operand) : operand;
  return masked(amount === 0 ? whole : rotated(whole, constant(BigInt(amount))), kept);
}

function readNumbers(scanner: Scanner, count: number, bits: number): number[] {
  return Array.from({ length: count }, () => {
    scanner.expect(",");
    return readNumberWithin(scanner, 0, bits - 1);
  });
}

/** gcc may write a word's mask as one number. */
function readWordMask(scanner: Scanner): bigint {
  const { start } = scanner;
  const first = readNumberWithin(scanner, 0, 0xffffffff);
  if (first < 32 && scanner.accept(",")) return mask(first + 32, readNumberWithin(scanner, 0, 31) + 32);
  for (let from = 32; from < 64; from++)
    for (let to = 32; to < 64; to++)
      if ((mask(from, to) & 0xffffffffn) === BigInt(first)) return mask(from, to);
  throw scanner.error("expected a mask with one run of ones, or its first and last bit", start);
}

export function* rotationInstructions(): Generator<Definition> {
  for (const [bits, forms] of [
    [32, OF_WORDS],
    [64, OF_DOUBLEWORDS],
  ] as const) {
    for (const [name, form] of Object.entries(forms)) {
      yield* withRecordForm(name, (scanner, _, target) => {
        const operand = readSource(scanner);
        const takesMask = form.length === 3;
        const [amount, first, last] = form(...readNumbers(scanner, takesMask ? 1 : form.length, bits));
        if (takesMask) scanner.expect(",");
        const kept = takesMask ? readWordMask(scanner) : mask(first + 64 - bits, last + 64 - bits);
        const value = rotatedAndMasked(operand, bits, amount % bits, kept);
        return name.endsWith("imi") ? binary("or", value, masked(register(target), ALL_ONES ^ kept)) : value;
      });
    }
  }
  const amount = (scanner: Scanner, bits: number): Expression =>
    constant(BigInt(readNumbers(scanner, 1, bits)[0]!));
  yield* withRecordForm("srawi", (scanner) =>
    shiftRightAlgebraic(signedWord(readSource(scanner)), amount(scanner, 32)),
  );
  yield* withRecordForm("sradi", (scanner) => shiftRightAlgebraic(readSource(scanner), amount(scanner, 64)));
  yield* withRecordForm("extswsli", (scanner) =>
    binary("shl", signedWord(readSource(scanner)), amount(scanner, 64)),
  );
  yield* withRecordForm("rotlw", (scanner) =>
    unsignedWord(rotated(doubled(leading(scanner, readSource)), masked(readSource(scanner), 31n))),
  );
  yield* withRecordForm("rotld", (scanner) =>
    rotated(leading(scanner, readSource), masked(readSource(scanner), 63n)),
  );
}
