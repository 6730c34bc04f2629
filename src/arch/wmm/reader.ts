import { binary, extended, register, type Expression } from "../../program/expression.js";
import { OLD_VALUE, type Fence, type Operation } from "../../program/instruction.js";
import type { Thread } from "../../program/program.js";
import { isAddress } from "../../program/value.js";
import type { Warning } from "../../text/errors.js";
import type { DialectReader, Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd, readJump, readTable, unknownInstruction, type CellCode } from "../../litmus/table.js";
import { atBinaryOperator, readExpression, readOperand } from "./expression.js";
import { FENCE_NAMES, FETCHES, isRegisterName, READ_MNEMONICS } from "./syntax.js";

/** The paper's own notation. */
export const WMM: DialectReader = {
  name: "WMM",
  register: (name) => (isRegisterName(name) ? { name, rank: Number(name.slice(1)) } : undefined),
  registerSpellings: [],
  reservesRegisterNames: true,
  registerWidth: 8,
  // In the paper, a location is a single cell.
  comparesFirstCell: true,
  slips: swappedOperands,
  readThreads: (reading) => readTable(reading, readInstruction),
};

const FENCES: ReadonlyMap<string, Fence> = new Map(
  Object.entries(FENCE_NAMES).map(([fence, name]) => [name.toLowerCase(), fence as Fence]),
);
const READS = new Set(READ_MNEMONICS.map((name) => name.toLowerCase()));
const MNEMONICS = ["St", ...READ_MNEMONICS, ...Object.values(FENCE_NAMES), "if", "goto", "exit"];

function readInstruction(reading: Reading): CellCode {
  const { scanner } = reading;
  const fence = FENCES.get(scanner.word);
  if (fence) {
    scanner.advance();
    return [{ kind: "fence", fence }];
  }
  if (scanner.accept("st")) {
    const [address, value] = readOperands(reading, 2) as [Expression, Expression];
    return [{ kind: "store", address, value }];
  }
  if (scanner.is("ld") && scanner.lookAhead(() => hasTargetOperand(scanner))) {
    throw scanner.error('a load is written "r1 = Ld a"');
  }
  if (READS.has(scanner.word)) return [readAccess(reading, {})];
  if (isRegisterName(scanner.word)) return [readAssignment(reading)];
  if (scanner.is("if") || scanner.is("goto") || scanner.is("exit")) return readControl(reading);
  if (scanner.isKind("name") && scanner.isFollowedBy("=")) {
    throw scanner.error(
      `"${scanner.text}" is not a register, which is "r" and digits; memory is written by St`,
    );
  }
  throw unknownInstruction(scanner, MNEMONICS);
}

/** `Ld r1, a`, as in assembly. */
function hasTargetOperand(scanner: Scanner): boolean {
  const isOperand = (): boolean =>
    scanner.is(",") || (scanner.isKind("name") && !scanner.startsLine() && !atCellEnd(scanner));
  return isRegisterName(scanner.word) && scanner.lookAhead(isOperand);
}

function readAssignment(reading: Reading): Operation {
  const { scanner } = reading;
  const target = scanner.word;
  scanner.advance();
  scanner.expect("=");
  if (READS.has(scanner.word)) return readAccess(reading, { target });
  const takesOperand = (): boolean =>
    !atCellEnd(scanner) && !scanner.startsLine() && (scanner.isKind("name") || scanner.isKind("number"));
  if (scanner.isKind("name") && !isRegisterName(scanner.word) && scanner.lookAhead(takesOperand)) {
    if (scanner.is("st")) throw scanner.error("St gives no result");
    throw unknownInstruction(scanner, READ_MNEMONICS);
  }
  return { kind: "assign", target, value: readExpression(reading) };
}

function readAccess(reading: Reading, result: { target?: string }): Operation {
  const { word } = reading.scanner;
  reading.scanner.advance();
  const operands = readOperands(reading, word === "ld" ? 1 : word === "cas" ? 3 : 2);
  const [address, value, old] = [operands[0]!, operands.at(-1)!, register(OLD_VALUE)];
  if (word === "ld") return { kind: "load", ...result, address };
  if (word === "cas")
    return { kind: "rmw", ...result, address, value, condition: binary("eq", old, operands[1]!) };
  const fetch = FETCHES.find(({ mnemonic }) => mnemonic.toLowerCase() === word);
  const written = fetch ? extended(binary(fetch.operator, old, value), fetch.width, true) : value;
  return { kind: "rmw", ...result, address, value: written };
}

function readOperands(reading: Reading, count: number): Expression[] {
  const { scanner } = reading;
  return Array.from({ length: count }, (_, index) => {
    if (index > 0) scanner.accept(",");
    if (scanner.is("["))
      throw scanner.error('an address takes no brackets here: write "Ld a" or "Ld (a + 8)"');
    // Otherwise the next row would pass for a missing operand.
    if (scanner.startsLine() && FENCES.has(scanner.word)) throw scanner.missing("another operand");
    const operand = readOperand(reading);
    if (atBinaryOperator(scanner) && !(scanner.is("-") && index < count - 1)) {
      throw scanner.error(`an operand with "${scanner.text}" in it needs parentheses, as in "Ld (a + 1)"`);
    }
    return operand;
  });
}

function readControl(reading: Reading): CellCode {
  const { scanner } = reading;
  let condition: Expression | undefined;
  if (scanner.accept("if")) {
    if (!scanner.is("(")) throw scanner.expected("a condition in parentheses");
    condition = readOperand(reading);
  }
  if (scanner.accept("exit")) return [{ kind: "goto", condition }];
  if (!scanner.accept("goto")) throw scanner.expected('"goto" or "exit"', ["goto", "exit"]);
  return [readJump(scanner, condition)];
}

function* swappedOperands(threads: readonly Thread[]): Generator<Warning> {
  for (const instruction of threads.flatMap(({ code }) => code)) {
    if (instruction.kind !== "store") continue;
    const { address, value, origin } = instruction;
    if (
      address.kind === "constant" &&
      !isAddress(address.value) &&
      value.kind === "constant" &&
      isAddress(value.value)
    ) {
      yield {
        message: 'this stores an address at a number; the address comes first, as in "St a 1"',
        place: origin.place,
      };
    }
  }
}
