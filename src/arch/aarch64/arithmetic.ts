import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import {
  binary,
  constant,
  extended,
  masked,
  select,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import type { Operator } from "../../program/operators.js";
import { field, inserted, quotient, reversed, shifted, SHIFTS, type Size } from "../arm-common/bits.js";
import { add, clearingFlags, subtract, withCarry, type Calculate } from "../arm-common/conditions.js";
import {
  acceptRelocation,
  readBitField,
  readImmediateWithin,
  readSymbol,
  startsImmediate,
} from "../arm-common/operands.js";
import { inverted, leadingZeros, signedUpperProduct, upperProduct } from "../expressions.js";
import { setFlags } from "../flags.js";
import { leading, NO_FETCH, type Definition, type ReadOperands } from "../instruction-set.js";
import { readFlexible, readPage } from "./operands.js";
import { readLeading, readRegister, write, type Operand } from "./registers.js";

function logic(operator: Operator, prepare = (right: Expression): Expression => right): Calculate {
  return (left, right, size) => {
    const value = binary(operator, left, prepare(right));
    return { value, flags: clearingFlags(value, size) };
  };
}

/** Each with its name; those of the form that sets the flags, and of the one that does only that; and its name on `XZR`. */
const CALCULATIONS: readonly (readonly [
  Calculate,
  { plain: string; sets?: string; tests?: string; unary?: string },
])[] = [
  [add, { plain: "add", sets: "adds", tests: "cmn" }],
  [subtract, { plain: "sub", sets: "subs", tests: "cmp", unary: "neg" }],
  [withCarry("add"), { plain: "adc", sets: "adcs" }],
  [withCarry("sub"), { plain: "sbc", sets: "sbcs", unary: "ngc" }],
  [logic("and"), { plain: "and", sets: "ands", tests: "tst" }],
  [logic("and", inverted), { plain: "bic", sets: "bics" }],
  [logic("or"), { plain: "orr" }],
  [logic("or", inverted), { plain: "orn", unary: "mvn" }],
  [logic("xor"), { plain: "eor" }],
  [logic("xor", inverted), { plain: "eon" }],
];

function calculation(
  calculate: Calculate,
  form: "binary" | "unary" | "test",
  setsFlags: boolean,
): ReadOperands {
  return (scanner, reading) => {
    const first = readLeading(scanner);
    const left =
      form === "test" ? first.value : form === "unary" ? ZERO : readLeading(scanner, first.size).value;
    const { value, flags, setUp = [] } = calculate(left, readFlexible(reading, first.size), first.size);
    return [...setUp, ...(setsFlags ? setFlags(flags) : []), ...(form === "test" ? [] : write(first, value))];
  };
}

/** An instruction that writes its first operand with what `readValue` makes of the others. */
function assignment(
  readValue: (scanner: Scanner, target: Operand, reading: Reading) => Expression,
  size?: Size,
): ReadOperands {
  return (scanner, reading) => {
    const target = readLeading(scanner, size);
    return write(target, readValue(scanner, target, reading));
  };
}

/** One whose other operands are so many registers of the target's size. */
function onRegisters(
  count: number,
  compute: (size: Size, ...sources: Expression[]) => Expression,
  only?: Size,
): ReadOperands {
  return assignment((scanner, { size }) => {
    const read = (_: unknown, index: number): Expression =>
      (index < count - 1 ? readLeading : readRegister)(scanner, size).value;
    return compute(size, ...Array.from({ length: count }, read));
  }, only);
}

export function* arithmetic(): Generator<Definition> {
  for (const [calculate, { plain, sets, tests, unary }] of CALCULATIONS) {
    yield [plain, calculation(calculate, "binary", false)];
    if (sets) yield [sets, calculation(calculate, "binary", true)];
    if (tests) yield [tests, calculation(calculate, "test", true)];
    if (unary) yield [unary, calculation(calculate, "unary", false)];
    if (unary && sets) yield [`${unary}s`, calculation(calculate, "unary", true)];
  }
  yield* moves();
  yield* products();
  yield* shifts();
  yield* bitFields();
}

function* moves(): Generator<Definition> {
  const readHalfword = (scanner: Scanner, size: Size): [value: Expression, lowest: number] => {
    const value = constant(BigInt(readImmediateWithin(scanner, 0, 0xffff)));
    if (!scanner.accept(",")) return [value, 0];
    scanner.expect("lsl");
    return [value, readImmediateWithin(scanner, 0, 8 * size - 16)];
  };
  const readPlaced = (scanner: Scanner, { size }: Operand): Expression =>
    shifted("lsl", ...readHalfword(scanner, size), 8);
  yield ["mov", assignment((_, { size }, reading) => readFlexible(reading, size))];
  yield ["movz", assignment(readPlaced)];
  yield ["movn", assignment((scanner, target) => inverted(readPlaced(scanner, target)))];
  yield [
    "movk",
    assignment((scanner, { value, size }) => inserted(value, ...readHalfword(scanner, size), 16)),
  ];
  yield ["adr", assignment(readAddressOf, 8)];
  yield [
    "adrp",
    assignment((scanner, _, reading) => (acceptRelocation(scanner, ["got"]), constant(readPage(reading))), 8),
  ];
}

function readAddressOf(scanner: Scanner, _: Operand, reading: Reading): Expression {
  const isLabel =
    !scanner.isKind("name") ||
    new RegExp(`[\\s|;]${scanner.text.replaceAll(".", "\\.")}\\s*:`).test(scanner.source.text);
  if (isLabel) throw scanner.error(`the address of an instruction is not supported: ${NO_FETCH}`);
  return constant(readSymbol(reading));
}

function* products(): Generator<Definition> {
  const forms = [["mul", "mull", "add", false], ["mneg", "mnegl", "sub", false], ["madd", "maddl", "add", true], ["msub", "msubl", "sub", true]] as const; // prettier-ignore
  for (const [name, longName, operator, accumulates] of forms) {
    const compute = (left: Expression, right: Expression, rest: Expression = ZERO): Expression =>
      binary(operator, rest, binary("mul", left, right));
    yield [name, onRegisters(accumulates ? 3 : 2, (_, left, right, rest) => compute(left, right, rest))];
    for (const sign of ["s", "u"]) {
      const readLong = (scanner: Scanner): Expression => {
        const word = ({ value }: Operand): Expression => extended(value, 4, sign === "s");
        const [left, right] = [
          word(readLeading(scanner, 4)),
          word((accumulates ? readLeading : readRegister)(scanner, 4)),
        ];
        return compute(left, right, accumulates ? readRegister(scanner, 8).value : ZERO);
      };
      yield [sign + longName, assignment(readLong, 8)];
    }
  }
  yield ["umulh", onRegisters(2, (_, left, right) => upperProduct(left, right), 8)];
  yield ["smulh", onRegisters(2, (_, left, right) => signedUpperProduct(left, right), 8)];
  yield ["udiv", onRegisters(2, (size, left, right) => quotient(left, right, size, false))];
  yield ["sdiv", onRegisters(2, (size, left, right) => quotient(left, right, size, true))];
  yield [
    "abs",
    onRegisters(1, (size, value) => select(field(value, 8 * size - 1, 1), binary("sub", ZERO, value), value)),
  ];
}

function* shifts(): Generator<Definition> {
  for (const shift of SHIFTS) {
    const read = assignment((scanner, { size }) => {
      const [{ value }, most] = [readLeading(scanner, size), 8 * size - 1];
      const amount = startsImmediate(scanner)
        ? readImmediateWithin(scanner, 0, most)
        : masked(readRegister(scanner, size).value, BigInt(most));
      return shifted(shift, value, amount, size);
    });
    yield* [shift, `${shift}v`].map((name): Definition => [name, read]);
  }
  yield [
    "extr",
    assignment((scanner, { size }) => {
      const [upper, lower] = [readLeading(scanner, size).value, readLeading(scanner, size).value];
      const lowest = readImmediateWithin(scanner, 0, 8 * size - 1);
      return binary(
        "or",
        shifted("lsl", upper, 8 * size - lowest, size),
        shifted("lsr", lower, lowest, size),
      );
    }),
  ];
  yield ["clz", onRegisters(1, (size, value) => leadingZeros(value, size))];
  yield ["rbit", onRegisters(1, (size, value) => reversed(value, size, 1))];
  yield ["rev", onRegisters(1, (size, value) => reversed(value, size, 8))];
  for (const group of [16, 32])
    yield [`rev${group}`, onRegisters(1, (size, value) => reversed(value, size, 8, group))];
}

type MoveField = (target: Expression, source: Expression, lowest: number, length: number) => Expression;

function* bitFields(): Generator<Definition> {
  for (const [letter, width] of Object.entries({ b: 1, h: 2, w: 4 } as const))
    for (const sign of ["s", "u"])
      yield [
        `${sign}xt${letter}`,
        assignment((scanner) => extended(readRegister(scanner, 4).value, width, sign === "s")),
      ];

  const extending = (isSigned: boolean): [MoveField, MoveField] => [
    (_, source, lowest, length) => field(source, lowest, length, isSigned),
    (_, source, lowest, length) => shifted("lsl", field(source, 0, length, isSigned), lowest, 8),
  ];
  const families: [names: string, extract: MoveField, insert: MoveField][] = [
    ["ubfx ubfiz ubfm", ...extending(false)],
    ["sbfx sbfiz sbfm", ...extending(true)],
    [
      "bfxil bfi bfm",
      (target, source, lowest, length) => inserted(target, field(source, lowest, length), 0, length),
      inserted,
    ],
  ];
  for (const [names, extract, insert] of families) {
    const [extracting, inserting, general] = names.split(" ") as [string, string, string];
    const moving = (move: MoveField): ReadOperands =>
      assignment((scanner, { value, size }) =>
        move(value, readLeading(scanner, size).value, ...readBitField(scanner, 8 * size)),
      );
    yield [extracting, moving(extract)];
    yield [inserting, moving(insert)];
    yield [
      general,
      assignment((scanner, { value, size }) => {
        const readBit = (): number => readImmediateWithin(scanner, 0, 8 * size - 1);
        const [source, rotation, highest] = [
          readLeading(scanner, size).value,
          leading(scanner, readBit),
          readBit(),
        ];
        return highest >= rotation
          ? extract(value, source, rotation, highest - rotation + 1)
          : insert(value, source, 8 * size - rotation, highest + 1);
      }),
    ];
  }
}
