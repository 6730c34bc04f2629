import { readNumber, startsNumber } from "../../litmus/constants.js";
import type { DialectReader, Reading, Refusals } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd, readJump, type CellCode } from "../../litmus/table.js";
import { binary, constant, extended, register, ZERO, type Expression } from "../../program/expression.js";
import { OLD_VALUE, type Operation } from "../../program/instruction.js";
import { numberValue, type Width } from "../../program/value.js";
import { BRANCH_TAGS } from "../assembly-names.js";
import { folded, type Binary } from "../expressions.js";
import {
  NO_PAIRS,
  readAssembly,
  readNumberWithin,
  unreadInstruction,
  type Definition,
  type ReadOperands,
} from "../instruction-set.js";
import { hopelessStoreConditionals } from "../reservations.js";
import {
  ATOMIC_OPERATIONS,
  BRANCH_CONDITIONS,
  IMMEDIATE_OPERATIONS,
  REGISTER_OPERATIONS,
  UNARY_OPERATIONS,
} from "./arithmetic.js";
import {
  readAddress,
  readImmediate,
  readLeadingSource,
  readRegister,
  readSource,
  readTarget,
} from "./operands.js";
import { REGISTER_SPELLINGS, riscvRegister } from "./registers.js";
import { annotated, fenceOf, type Annotation } from "./vocabulary.js";

/** RV64 with the M, A and Zacas extensions. */
export const RISCV: DialectReader = {
  name: "RISCV",
  register: riscvRegister,
  registerSpellings: REGISTER_SPELLINGS,
  isAssembly: true,
  allowsUnusedRegisters: true,
  zeroRegister: "x0",
  registerWidth: 8,
  wordExtension: "sign",
  slips: hopelessStoreConditionals,
  readThreads: (reading) => readAssembly(reading, readInstruction),
};

type ReadAccess = (scanner: Scanner) => Operation[];

const WIDTHS = { b: 1, h: 2, w: 4, d: 8 } as const;
const ANNOTATIONS: Readonly<Record<string, Annotation>> = {
  "": {},
  ".aq": { acquire: true },
  ".rl": { release: true },
  ".aqrl": { acquire: true, release: true },
  ".aq.rl": { acquire: true, release: true },
};
const ORDERS_NOTHING = /^(lr\.\w(?=\.rl)|sc\.\w(?=\.aq))(\.rl|\.aq)$/;

const REFUSED_INSTRUCTIONS: Refusals = [
  [/^(jalr|jr|call|tail|auipc)$/, "code has no addresses here, as jalr would need"],
  [/^amocas\.q\b/, NO_PAIRS],
];

const INSTRUCTIONS: ReadonlyMap<string, ReadOperands> = new Map([
  ...accesses(),
  ...arithmetic(),
  ...control(),
  ["fence", readFence],
  ["fence.tso", () => [fenceOf("tso")]],
  ["fence.i", () => [fenceOf("none")]],
  ["nop", () => []],
  ["pause", () => []],
]);

function readInstruction(reading: Reading): CellCode {
  const { scanner } = reading;
  const read = INSTRUCTIONS.get(scanner.word);
  if (!read) throw unreadInstruction(scanner, REFUSED_INSTRUCTIONS, INSTRUCTIONS.keys());
  const [, unordered, annotation] = ORDERS_NOTHING.exec(scanner.word) ?? [];
  if (unordered) {
    const message = `"${annotation}" alone orders nothing on ${unordered}; the ISA gives it a meaning only in ".aqrl"`;
    reading.warnings.push({ message, place: scanner.source.placeOf(scanner.start) });
  }
  scanner.advance();
  return (unordered ? INSTRUCTIONS.get(unordered)! : read)(scanner, reading);
}

function* accesses(): Generator<Definition> {
  for (const [mnemonic, read] of plainAccesses()) {
    for (const [suffix, annotation] of Object.entries(ANNOTATIONS))
      yield [
        mnemonic + suffix,
        (scanner) => read(scanner).map((operation) => annotated(operation, annotation)),
      ];
  }
}

function* plainAccesses(): Generator<readonly [mnemonic: string, read: ReadAccess]> {
  for (const [size, width] of Object.entries(WIDTHS)) {
    yield [`l${size}`, load({ width })];
    if (width < 8) yield [`l${size}u`, load({ width, unsigned: true })];
    yield [`s${size}`, store(width)];
    if (width >= 4) {
      yield [`lr.${size}`, load({ width, reserves: true })];
      yield [`sc.${size}`, storeConditional(width)];
    }
    yield [`amocas.${size}`, compareAndSwap(width)];
    for (const [name, operation] of Object.entries(ATOMIC_OPERATIONS))
      yield [`${name}.${size}`, atomic(width, operation, /min|max/.test(name))];
  }
}

function load(kind: { width: Width; unsigned?: boolean; reserves?: boolean }): ReadAccess {
  return (scanner) => [{ kind: "load", target: readTarget(scanner), address: readAddress(scanner), ...kind }];
}

function store(width: Width): ReadAccess {
  return (scanner) => [
    { kind: "store", value: readLeadingSource(scanner), address: readAddress(scanner), width },
  ];
}

function storeConditional(width: Width): ReadAccess {
  return (scanner) => {
    const target = readTarget(scanner);
    const value = readLeadingSource(scanner);
    return [
      { kind: "mayFail", target, to: 0 },
      { kind: "storeConditional", target, value, address: readAddress(scanner), width },
    ];
  };
}

function atomic(width: Width, operation: Binary, compares: boolean): ReadAccess {
  return (scanner) => {
    const target = readTarget(scanner);
    const operand = readLeadingSource(scanner);
    const value = operation(register(OLD_VALUE), compares ? extended(operand, width, true) : operand);
    return [{ kind: "rmw", target, value, address: readAddress(scanner), width }];
  };
}

/** The first operand holds the expected value, and gets the old one. */
function compareAndSwap(width: Width): ReadAccess {
  return (scanner) => {
    const target = readTarget(scanner);
    const expected = target === undefined ? ZERO : extended(register(target), width, true);
    const condition = binary("eq", register(OLD_VALUE), expected);
    const value = readLeadingSource(scanner);
    return [{ kind: "rmw", target, value, condition, address: readAddress(scanner), width }];
  };
}

/** An instruction that writes its first operand with what `readValue` makes of the others. */
function assignment(readValue: (scanner: Scanner, reading: Reading) => Expression): ReadOperands {
  return (scanner, reading) => {
    const target = readTarget(scanner);
    const value = readValue(scanner, reading);
    return target === undefined ? [] : [{ kind: "assign", target, value }];
  };
}

function* arithmetic(): Generator<Definition> {
  const withImmediate = new Set(Object.values(IMMEDIATE_OPERATIONS));
  for (const [name, operation] of Object.entries(REGISTER_OPERATIONS)) {
    // Assemblers take `add x5,x6,1` for `addi`.
    const readLast = (scanner: Scanner): Expression =>
      withImmediate.has(name) && startsNumber(scanner) ? readNumberFor(name, scanner) : readSource(scanner);
    yield [name, assignment((scanner) => folded(operation(readLeadingSource(scanner), readLast(scanner))))];
  }
  for (const [name, base] of Object.entries(IMMEDIATE_OPERATIONS)) {
    const operation = REGISTER_OPERATIONS[base]!;
    yield [
      name,
      assignment((scanner) => folded(operation(readLeadingSource(scanner), readNumberFor(base, scanner)))),
    ];
  }
  for (const [name, operation] of Object.entries(UNARY_OPERATIONS)) {
    yield [name, assignment((scanner) => operation(readSource(scanner)))];
  }
  for (const name of ["li", "la", "lla"]) yield [name, assignment((_, reading) => readImmediate(reading))];
  yield ["lui", assignment(readUpperImmediate)];
}

function readNumberFor(operation: string, scanner: Scanner): Expression {
  if (!/^s(ll|rl|ra)/.test(operation)) return constant(readNumber(scanner));
  return constant(BigInt(readNumberWithin(scanner, 0, operation.endsWith("w") ? 31 : 63)));
}

function readUpperImmediate(scanner: Scanner): Expression {
  return constant(numberValue(readNumberWithin(scanner, -0x80000, 0xfffff) << 12));
}

function* control(): Generator<Definition> {
  for (const [name, test] of Object.entries(BRANCH_CONDITIONS)) {
    yield [
      name,
      (scanner) => [
        readJump(scanner, test(readLeadingSource(scanner), readLeadingSource(scanner)), BRANCH_TAGS),
      ],
    ];
  }
  for (const operator of ["eq", "ne", "lt", "le", "gt", "ge"] as const) {
    yield [
      `b${operator}z`,
      (scanner) => [readJump(scanner, binary(operator, readLeadingSource(scanner), ZERO), BRANCH_TAGS)],
    ];
  }
  yield ["j", (scanner) => [readJump(scanner)]];
  yield ["jal", readJumpAndLink];
  yield ["ret", () => [{ kind: "goto" }]];
}

function readJumpAndLink(scanner: Scanner): CellCode {
  const { start } = scanner;
  if (!scanner.isFollowedBy(",") || readRegister(scanner) !== undefined) {
    throw scanner.error(
      "jal can only link to x0: a return address would serve jalr, which is not supported",
      start,
    );
  }
  scanner.expect(",");
  return [readJump(scanner)];
}

function readFence(scanner: Scanner): CellCode {
  if (atCellEnd(scanner)) return [fenceOf("rw,rw")];
  const before = readAccessSet(scanner);
  scanner.expect(",");
  const after = readAccessSet(scanner);
  return before && after ? [fenceOf(`${before},${after}`)] : [];
}

/** Device input and output are no accesses to memory, so `i` and `o` add nothing. */
function readAccessSet(scanner: Scanner): "r" | "w" | "rw" | undefined {
  const { word } = scanner;
  if (!/^[iorw]{1,4}$/.test(word)) throw scanner.expected('"r", "w" or "rw"');
  scanner.advance();
  if (word.includes("r")) return word.includes("w") ? "rw" : "r";
  return word.includes("w") ? "w" : undefined;
}
