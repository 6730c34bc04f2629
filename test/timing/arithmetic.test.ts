import fc from "fast-check";
import { expect, test } from "vitest";
import { applyOperator } from "../../src/program/operators.js";
import { addressValue, extend, numberValue } from "../../src/program/value.js";
import { narrowOperation, operation } from "../../src/timing/code/arithmetic.js";
import { UNDEFINED, valueOf, wordOf } from "../../src/timing/code/word.js";

const OPERATORS = "add sub mul div divu rem remu and or xor shl shr shru eq ne lt le gt ge ltu geu".split(
  " ",
);

/** Mostly near the powers of two at which a short cut ends. */
const integer = fc.oneof(
  fc.bigInt(-40n, 70n),
  fc
    .tuple(
      fc.constantFrom(8, 16, 25, 31, 32, 33, 34, 49, 50, 52, 53, 63),
      fc.constantFrom(1n, -1n),
      fc.bigInt(-2n, 2n),
    )
    .map(([bits, sign, offset]) => sign * 2n ** BigInt(bits) + offset),
  fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n), fc.bigInt(0n, 60n)).map(([bits, shift]) => bits >> shift),
);
const value = fc.oneof(
  { weight: 3, arbitrary: integer.map(numberValue) },
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.constantFrom(0, 1, 2 ** 17 - 1, 2 ** 17), integer)
      .map((parts) => addressValue(...parts)),
  },
);
const pairs = fc.sample(fc.tuple(value, value), { seed: 1, numRuns: 6000, unbiased: true });

test("a word holds any value", () => {
  expect(pairs.flat().filter((one) => valueOf(wordOf(one)) !== one)).toEqual([]);
});

test.each(OPERATORS)("%s gives the same on words as on values", (operator) => {
  const wrong = pairs.filter(([left, right], index) => {
    const exact = applyOperator(operator, left, right);
    const [width, signed] = [[1, 2, 4, 4, 8][index % 5], index % 2 === 0];
    const [a, b] = [wordOf(left), wordOf(right)];
    const narrow = exact === undefined ? exact : extend(exact, width, signed);
    return (
      !Object.is(operation(operator)(a, b), wordOf(exact)) ||
      !Object.is(narrowOperation(operator, width, signed)(a, b), wordOf(narrow))
    );
  });
  expect(wrong).toEqual([]);
  expect([operation(operator)(UNDEFINED, 0), operation(operator)(0, UNDEFINED)]).toEqual([
    UNDEFINED,
    UNDEFINED,
  ]);
});
