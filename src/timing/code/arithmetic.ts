import { applyOperator, type Operator } from "../../program/operators.js";
import { extend, type Width } from "../../program/value.js";
import {
  isNearAddress,
  isSmall,
  isUndefined,
  locationIn,
  UNDEFINED,
  valueOf,
  wordOf,
  type Word,
} from "./word.js";

// `program/operators.ts` on words. Each function has a short cut for common operands, and leaves the rest to that file.

export type Compute = (a: Word, b: Word, c: Word) => Word;

function exactly(operator: Operator, a: Word, b: Word): Word {
  return isUndefined(a) || isUndefined(b)
    ? UNDEFINED
    : wordOf(applyOperator(operator, valueOf(a), valueOf(b)));
}

const isInt = (word: Word): word is number => typeof word === "number" && (word | 0) === word;
const isUnsigned = (word: Word): word is number => typeof word === "number" && word >>> 0 === word;
const isNatural = (word: Word): word is number => isSmall(word) && word >= 0;
const isCount = (word: Word): word is number => isUnsigned(word) && word < 32;

/** Whether the words themselves are in the order of their values. */
function areComparable(a: Word, b: Word): boolean {
  return isSmall(a) ? isSmall(b) : isNearAddress(a) && isNearAddress(b) && locationIn(a) === locationIn(b);
}

export function add(a: Word, b: Word): Word {
  if (typeof a !== "number" || typeof b !== "number") return exactly("add", a, b);
  const sum = a + b;
  const isExact = isSmall(b) ? areComparable(a, sum) : isSmall(a) && areComparable(b, sum);
  return isExact ? sum : exactly("add", a, b);
}

const OPERATORS: Readonly<Record<Operator, Compute>> = {
  add,
  sub: (a, b) => (isSmall(b) ? add(a, 0 - b) : exactly("sub", a, b)),
  // Adding 0 turns -0 into 0.
  mul: (a, b) => (isSmall(a) && isSmall(b) && isSmall(a * b) ? a * b + 0 : exactly("mul", a, b)),
  div: (a, b) => (isSmall(a) && isSmall(b) && b !== 0 ? Math.trunc(a / b) + 0 : exactly("div", a, b)),
  divu: (a, b) => (isNatural(a) && isNatural(b) && b !== 0 ? Math.trunc(a / b) : exactly("divu", a, b)),
  rem: (a, b) => (isSmall(a) && isSmall(b) && b !== 0 ? a - Math.trunc(a / b) * b : exactly("rem", a, b)),
  remu: (a, b) =>
    isNatural(a) && isNatural(b) && b !== 0 ? a - Math.trunc(a / b) * b : exactly("remu", a, b),
  and: (a, b) =>
    isInt(a) && isInt(b) ? a & b : isSmall(a) && isUnsigned(b) ? (a & b) >>> 0 : exactly("and", a, b),
  or: (a, b) =>
    isInt(a) && isInt(b) ? a | b : isUnsigned(a) && isUnsigned(b) ? (a | b) >>> 0 : exactly("or", a, b),
  xor: (a, b) =>
    isInt(a) && isInt(b) ? a ^ b : isUnsigned(a) && isUnsigned(b) ? (a ^ b) >>> 0 : exactly("xor", a, b),
  shl: (a, b) => (isSmall(a) && isCount(b) && isSmall(a * power(b)) ? a * power(b) : exactly("shl", a, b)),
  shr: (a, b) => (isSmall(a) && isCount(b) ? Math.floor(a / power(b)) : exactly("shr", a, b)),
  shru: (a, b) => (isNatural(a) && isCount(b) ? Math.floor(a / power(b)) : exactly("shru", a, b)),
  eq: (a, b) => (isUndefined(a) || isUndefined(b) ? UNDEFINED : a === b ? 1 : 0),
  ne: (a, b) => (isUndefined(a) || isUndefined(b) ? UNDEFINED : a === b ? 0 : 1),
  lt: (a, b) => (areComparable(a, b) ? Number(a < b) : exactly("lt", a, b)),
  le: (a, b) => (areComparable(a, b) ? Number(a <= b) : exactly("le", a, b)),
  gt: (a, b) => (areComparable(a, b) ? Number(a > b) : exactly("gt", a, b)),
  ge: (a, b) => (areComparable(a, b) ? Number(a >= b) : exactly("ge", a, b)),
  ltu: (a, b) => (areComparable(a, b) && a >= 0 && b >= 0 ? Number(a < b) : exactly("ltu", a, b)),
  geu: (a, b) => (areComparable(a, b) && a >= 0 && b >= 0 ? Number(a >= b) : exactly("geu", a, b)),
};

function power(count: number): number {
  return (1 << count) >>> 0;
}

export function operation(operator: Operator): Compute {
  return OPERATORS[operator];
}

export function extendWord(word: Word, width: Width, signed: boolean): Word {
  if (width === 8 || isUndefined(word)) return word;
  if (!isSmall(word)) return wordOf(extend(valueOf(word), width, signed));
  const lost = 32 - 8 * width;
  return signed ? (word << lost) >> lost : (word << lost) >>> lost;
}

/** An operator and the extension of its result, as one instruction. */
export function narrowOperation(operator: Operator, width: Width, signed: boolean): Compute {
  const compute = OPERATORS[operator];
  if (operator !== "mul" || width === 8) return (a, b) => extendWord(compute(a, b, 0), width, signed);
  return (a, b) => extendWord(isSmall(a) && isSmall(b) ? Math.imul(a, b) : compute(a, b, 0), width, signed);
}

export const move: Compute = (a) => a;

export const choose: Compute = (condition, then, otherwise) =>
  isUndefined(condition) ? UNDEFINED : condition === 0 ? otherwise : then;
