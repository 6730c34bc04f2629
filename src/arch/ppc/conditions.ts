import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd } from "../../litmus/table.js";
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
import { isZero } from "../expressions.js";
import { leading, readNumberWithin, type Definition, type ReadOperands } from "../instruction-set.js";
import { readImmediate, readRegister, readSource, readSourceOrZero } from "./operands.js";

// The condition register has eight fields of four bits. Each bit is a register of its own, which holds 0 or 1.

const BITS = ["lt", "gt", "eq", "so"] as const;
export type Bit = (typeof BITS)[number];

export function bitName(field: number, bit: Bit): string {
  return `$cr${field}.${bit}`;
}

const bitNumbered = (number: number): string => bitName(number >> 2, BITS[number & 3]!);

/** `so` copies a record of overflows, which no instruction here sets. */
export function setField(field: number, values: Partial<Record<Bit, Expression>>): Operation[] {
  return BITS.map((bit) => ({ kind: "assign", target: bitName(field, bit), value: values[bit] ?? ZERO }));
}

export function compare(field: number, left: Expression, right: Expression, signed: boolean): Operation[] {
  const less = signed ? "lt" : "ltu";
  return setField(field, {
    lt: binary(less, left, right),
    gt: binary(less, right, left),
    eq: binary("eq", left, right),
  });
}

/** `cr7` or `7`. */
export function readField(scanner: Scanner): number {
  scanner.accept("%");
  if (scanner.isKind("number")) return readNumberWithin(scanner, 0, 7);
  const { word } = scanner;
  if (!/^cr[0-7]$/.test(word)) throw scanner.expected('a field of the condition register, "cr0" to "cr7"');
  scanner.advance();
  return Number(word[2]);
}

/** `30`, `eq` or `4*cr7+eq`. */
export function readBit(scanner: Scanner): string {
  let field = 0;
  if (scanner.is("4") && scanner.isFollowedBy("*")) {
    scanner.advance();
    scanner.advance();
    field = readField(scanner);
    scanner.expect("+");
  } else if (scanner.isKind("number")) return bitNumbered(readNumberWithin(scanner, 0, 31));
  const bit = BITS.find((name) => scanner.is(name));
  if (!bit) throw scanner.expected('a bit of the condition register, such as "2", "eq" or "4*cr7+eq"');
  scanner.advance();
  return bitName(field, bit);
}

/** The field is optional, and a number may be a field or a register, so it takes a count of the operands. */
function readOptionalField(scanner: Scanner): number {
  const hasThree = scanner.lookAhead(() => {
    let commas = 0;
    for (; !atCellEnd(scanner); scanner.advance()) if (scanner.is(",")) commas++;
    return commas > 1;
  });
  return hasThree || scanner.word.startsWith("cr") ? leading(scanner, readField) : 0;
}

function* comparisons(): Generator<Definition> {
  for (const logical of ["", "l"]) {
    for (const immediate of ["", "i"]) {
      const read =
        (width?: 4 | 8): ReadOperands =>
        (scanner, reading) => {
          const field = readOptionalField(scanner);
          const bytes = width ?? (leading(scanner, () => readNumberWithin(scanner, 0, 1)) ? 8 : 4);
          const left = extended(leading(scanner, readSource), bytes, !logical);
          const right = immediate ? readImmediate(reading) : readSource(scanner);
          const cut = immediate && logical ? masked(right, 0xffffn) : extended(right, bytes, !logical);
          return compare(field, left, cut, !logical);
        };
      yield [`cmp${logical}w${immediate}`, read(4)];
      yield [`cmp${logical}d${immediate}`, read(8)];
      yield [`cmp${logical}${immediate}`, read()];
    }
  }
}

const LOGIC: Readonly<Record<string, (left: Expression, right: Expression) => Expression>> = {
  crand: (left, right) => binary("and", left, right),
  cror: (left, right) => binary("or", left, right),
  crxor: (left, right) => binary("xor", left, right),
  crnand: (left, right) => isZero(binary("and", left, right)),
  crnor: (left, right) => isZero(binary("or", left, right)),
  creqv: (left, right) => binary("eq", left, right),
  crandc: (left, right) => binary("and", left, isZero(right)),
  crorc: (left, right) => binary("or", left, isZero(right)),
};

function* logic(): Generator<Definition> {
  const bit = (scanner: Scanner): Expression => {
    scanner.expect(",");
    return register(readBit(scanner));
  };
  const setting =
    (value: (scanner: Scanner) => Expression): ReadOperands =>
    (scanner) => [{ kind: "assign", target: readBit(scanner), value: value(scanner) }];
  for (const [name, operation] of Object.entries(LOGIC))
    yield [name, setting((scanner) => operation(bit(scanner), bit(scanner)))];
  yield ["crmove", setting(bit)];
  yield ["crnot", setting((scanner) => isZero(bit(scanner)))];
  yield ["crset", setting(() => ONE)];
  yield ["crclr", setting(() => ZERO)];
  yield [
    "mcrf",
    (scanner) => {
      const [to, from] = [leading(scanner, readField), readField(scanner)];
      return setField(to, Object.fromEntries(BITS.map((name) => [name, register(bitName(from, name))])));
    },
  ];
}

/** `mfcr r3`, or with a mask of fields, in which 128 is `cr0`. The other fields read as 0. */
function readMoveFromFields(scanner: Scanner): Operation[] {
  const target = readRegister(scanner);
  const fields = scanner.accept(",") ? readNumberWithin(scanner, 0, 255) : 255;
  const value = Array.from({ length: 32 }, (_, number) => number)
    .filter((number) => fields & (128 >> (number >> 2)))
    .map((number) => binary("shl", register(bitNumbered(number)), constant(BigInt(31 - number))))
    .reduce((all, bit) => binary("or", all, bit), ZERO);
  return [{ kind: "assign", target, value }];
}

/** Its result depends on the bit and on both registers, whichever is chosen. */
function selection(bit?: Bit): ReadOperands {
  return (scanner) => {
    const [target, then] = [leading(scanner, readRegister), leading(scanner, readSourceOrZero)];
    const otherwise = bit ? readSource(scanner) : leading(scanner, readSource);
    const condition = register(bit ? bitName(0, bit) : readBit(scanner));
    return [{ kind: "assign", target, value: select(condition, then, otherwise) }];
  };
}

function fromBit(value: (bit: Expression) => Expression): ReadOperands {
  return (scanner) => [
    { kind: "assign", target: leading(scanner, readRegister), value: value(register(readBit(scanner))) },
  ];
}

/** The instructions that set or read the condition register, other than branches and record forms. */
export function* conditionInstructions(): Generator<Definition> {
  yield* comparisons();
  yield* logic();
  for (const name of ["mfcr", "mfocrf"]) yield [name, readMoveFromFields];
  for (const bit of [undefined, "lt", "gt", "eq"] as const) yield [`isel${bit ?? ""}`, selection(bit)];
  yield ["setbc", fromBit((bit) => bit)];
  yield ["setbcr", fromBit(isZero)];
}
