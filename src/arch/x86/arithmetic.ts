import {
  binary,
  constant,
  masked,
  ONE,
  register,
  select,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import { ALL_ONES, type Operator } from "../../program/operators.js";
import type { Width } from "../../program/value.js";
import { cut, inverted, plain } from "../expressions.js";
import {
  additionFlags,
  logicFlags,
  subtractionFlags,
  unchangedUnless,
  UNDEFINED_FLAG,
  withCarryIn,
  type Flags,
} from "../flags.js";

/** An operation on a destination and a source. `flags` gets all three values sign-extended. */
export interface Arithmetic {
  /** Only the low `width` bytes count, of the operands and of the result. */
  result(left: Expression, right: Expression, width: Width): Expression;
  flags(result: Expression, left: Expression, right: Expression, width: Width): Flags;
}

/** The carry flag as it was before an `adc` or an `sbb`. */
export const CARRY_IN = "$carryIn";

function arithmetic(operator: Operator, flags: Arithmetic["flags"]): Arithmetic {
  return { result: plain(operator), flags };
}

function keepingCarry(operator: Operator, flags: Arithmetic["flags"]): Arithmetic {
  return arithmetic(operator, (...values) => ({ ...flags(...values), $carry: undefined }));
}

export const BINARY = {
  add: arithmetic("add", additionFlags),
  sub: arithmetic("sub", subtractionFlags),
  and: arithmetic("and", logicFlags),
  or: arithmetic("or", logicFlags),
  xor: arithmetic("xor", logicFlags),
} as const;

/** Each with the source that it implies. */
export const UNARY: Readonly<Record<string, readonly [Arithmetic, bigint]>> = {
  inc: [keepingCarry("add", additionFlags), 1n],
  dec: [keepingCarry("sub", subtractionFlags), 1n],
  not: [arithmetic("xor", () => ({})), ALL_ONES],
  neg: [
    {
      result: (operand, zero) => binary("sub", zero, operand),
      flags: (result, operand, zero) => subtractionFlags(result, zero, operand),
    },
    0n,
  ],
};

function carrying(operator: "add" | "sub"): Arithmetic {
  const carry = register(CARRY_IN);
  return {
    result: (left, right) => binary(operator, binary(operator, left, right), carry),
    flags: (result, left, right) => withCarryIn(operator, carry, result, left, right),
  };
}

export const CARRYING = { adc: carrying("add"), sbb: carrying("sub") } as const;

export const MULTIPLICATION: Arithmetic = arithmetic("mul", (result, left, right) => {
  // Dividing undoes the product unless it was cut. -1 times the least number wraps both ways.
  const wrapsBack = binary(
    "and",
    binary("eq", left, constant(ALL_ONES)),
    binary("eq", right, constant(2n ** 63n)),
  );
  const lost = select(left, binary("or", binary("ne", binary("div", result, left), right), wrapsBack), ZERO);
  return {
    $carry: lost,
    $overflow: lost,
    $zero: UNDEFINED_FLAG,
    $sign: UNDEFINED_FLAG,
    $less: UNDEFINED_FLAG,
  };
});

function bitOf(value: Expression, position: Expression): Expression {
  return binary("and", binary("shr", value, position), ONE);
}

function shift(operator: "shl" | "shr" | "shru"): Arithmetic {
  const countOf = (right: Expression, width: Width): Expression => masked(right, width === 8 ? 63n : 31n);
  return {
    result: (left, right, width) =>
      binary(
        operator,
        operator === "shl" ? left : cut(left, width, operator === "shr"),
        countOf(right, width),
      ),
    flags(result, left, right, width) {
      const [count, bits] = [countOf(right, width), BigInt(8 * width)];
      const known = count.kind === "constant" ? count.value : undefined;
      const lastOut = operator === "shl" ? binary("sub", constant(bits), count) : binary("sub", count, ONE);
      const mayEmpty = operator !== "shr" && (known ?? 31n) >= bits;
      const flags = { ...logicFlags(result), $carry: mayEmpty ? UNDEFINED_FLAG : bitOf(left, lastOut) };
      // A shift by one overflows if it changes the sign, so SF ≠ OF is the old sign.
      const $less = binary("lt", left, ZERO);
      if (known === 1n)
        return { ...flags, $less, $overflow: binary("lt", binary("xor", left, result), ZERO) };
      return unchangedUnless(count, { ...flags, $less: UNDEFINED_FLAG, $overflow: UNDEFINED_FLAG });
    },
  };
}

export const SHIFTS = {
  shl: shift("shl"),
  sal: shift("shl"),
  shr: shift("shru"),
  sar: shift("shr"),
} as const;

function onBit(change: (value: Expression, bit: Expression) => Expression): Arithmetic {
  const positionOf = (right: Expression, width: Width): Expression => masked(right, BigInt(8 * width - 1));
  return {
    result: (left, right, width) => change(left, binary("shl", ONE, positionOf(right, width))),
    flags: (_, left, right, width) => ({
      $carry: bitOf(left, positionOf(right, width)),
      $sign: UNDEFINED_FLAG,
      $less: UNDEFINED_FLAG,
      $overflow: UNDEFINED_FLAG,
    }),
  };
}

export const BIT_TEST: Arithmetic = onBit((value) => value);

export const BIT_UPDATES = {
  bts: onBit((value, bit) => binary("or", value, bit)),
  btr: onBit((value, bit) => binary("and", value, inverted(bit))),
  btc: onBit((value, bit) => binary("xor", value, bit)),
} as const;
