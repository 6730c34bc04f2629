import type { DialectReader } from "../../litmus/dialect.js";
import { atCellEnd, readJump, readTable, unknownInstruction, type CellCode } from "../../litmus/table.js";
import { binary, extended, register, type Expression } from "../../program/expression.js";
import { OLD_VALUE, type Fence, type Operation } from "../../program/instruction.js";
import type { Thread } from "../../program/program.js";
import { isAddress } from "../../program/value.js";
import type { Warning } from "../../text/errors.js";
import { isZero } from "../expressions.js";
import { arrayNamed } from "./elements.js";
import { atBinaryOperator, readAddress, readExpression, readOperand } from "./expression.js";
import { Scope } from "./scope.js";
import { FENCE_NAMES, FETCHES, isNumberedRegister, MNEMONICS, READ_MNEMONICS } from "./syntax.js";

/** The paper's own notation. */
export const WMM: DialectReader = {
  name: "WMM",
  register: (name) => (isNumberedRegister(name) ? { name, rank: Number(name.slice(1)) } : undefined),
  registerSpellings: [],
  reservesRegisterNames: true,
  hasNamedRegisters: true,
  registerWidth: 8,
  // In the paper, a location is a single cell.
  comparesFirstCell: true,
  slips: swappedOperands,
  readThreads: (reading, declarations) => {
    const scope = new Scope(reading, declarations);
    return readTable(reading, (_, thread) => {
      scope.thread = thread;
      return readInstruction(scope);
    });
  },
};

const FENCES: ReadonlyMap<string, Fence> = new Map(
  Object.entries(FENCE_NAMES).map(([fence, name]) => [name.toLowerCase(), fence as Fence]),
);
const READS = new Set(READ_MNEMONICS.map((name) => name.toLowerCase()));

function readInstruction(scope: Scope): CellCode {
  const { scanner } = scope;
  if (scanner.isKind("name") && scanner.isFollowedBy("=")) return [readAssignment(scope)];
  const fence = FENCES.get(scanner.word);
  if (fence) {
    scanner.advance();
    return [{ kind: "fence", fence }];
  }
  if (scanner.accept("st")) {
    const [address, value] = readOperands(scope, 2) as [Expression, Expression];
    return [{ kind: "store", address, value }];
  }
  if (scanner.is("ld") && scanner.lookAhead(() => hasTargetOperand(scope))) {
    throw scanner.error('a load is written "r1 = Ld a"');
  }
  if (READS.has(scanner.word)) return [readAccess(scope)];
  if (scanner.is("assert") && scanner.isFollowedBy("(")) {
    scanner.advance();
    return [{ kind: "stop", cause: "assertion", condition: isZero(readOperand(scope)) }];
  }
  if (scope.atRegister()) {
    scanner.advance();
    throw scanner.expected('"="');
  }
  if (scanner.is("if") || scanner.is("goto") || scanner.is("exit")) return readControl(scope);
  if (scanner.accept("assert")) throw scanner.expected("a condition in parentheses");
  if (arrayNamed(scope.declarations, scanner.text))
    throw scanner.error(`an element is written by St, as in "St ${scanner.text}[0] 1"`);
  throw unknownInstruction(scanner, MNEMONICS);
}

/** `Ld r1, a`, as in assembly. */
function hasTargetOperand(scope: Scope): boolean {
  const { scanner } = scope;
  const isOperand = (): boolean =>
    scanner.is(",") || (scanner.isKind("name") && !scanner.startsLine() && !atCellEnd(scanner));
  return scope.atRegister() && scanner.lookAhead(isOperand);
}

function readAssignment(scope: Scope): Operation {
  const { scanner } = scope;
  const { text, start } = scanner;
  scanner.advance();
  scanner.advance();
  // The right side comes first, so that `x = Ld x` is refused and does not load from the register's 0.
  const operation = READS.has(scanner.word)
    ? readAccess(scope)
    : ({ kind: "assign", value: readValue(scope) } as const);
  return { target: scope.define(text, start), ...operation };
}

function readValue(scope: Scope): Expression {
  const { scanner } = scope;
  const takesOperand = (): boolean =>
    !atCellEnd(scanner) && !scanner.startsLine() && (scanner.isKind("name") || scanner.isKind("number"));
  if (scanner.isKind("name") && !scope.atRegister() && scanner.lookAhead(takesOperand)) {
    if (scanner.is("st")) throw scanner.error("St gives no result");
    throw unknownInstruction(scanner, READ_MNEMONICS);
  }
  return readExpression(scope);
}

function readAccess(scope: Scope): Extract<Operation, { kind: "load" | "rmw" }> {
  const { word } = scope.scanner;
  scope.scanner.advance();
  const operands = readOperands(scope, word === "ld" ? 1 : word === "cas" ? 3 : 2);
  const [address, value, old] = [operands[0]!, operands.at(-1)!, register(OLD_VALUE)];
  if (word === "ld") return { kind: "load", address };
  if (word === "cas") return { kind: "rmw", address, value, condition: binary("eq", old, operands[1]!) };
  const fetch = FETCHES.find(({ mnemonic }) => mnemonic.toLowerCase() === word);
  const written = fetch ? extended(binary(fetch.operator, old, value), fetch.width, true) : value;
  return { kind: "rmw", address, value: written };
}

function readOperands(scope: Scope, count: number): Expression[] {
  const { scanner } = scope;
  return Array.from({ length: count }, (_, index) => {
    if (index > 0) scanner.accept(",");
    if (scanner.is("["))
      throw scanner.error('an address takes no brackets here: write "Ld a" or "Ld (a + 8)"');
    // Otherwise the next row would pass for a missing operand.
    if (scanner.startsLine() && FENCES.has(scanner.word)) throw scanner.missing("another operand");
    const operand = index === 0 ? readAddress(scope) : readOperand(scope);
    if (atBinaryOperator(scanner) && !(scanner.is("-") && index < count - 1)) {
      throw scanner.error(`an operand with "${scanner.text}" in it needs parentheses, as in "Ld (a + 1)"`);
    }
    return operand;
  });
}

function readControl(scope: Scope): CellCode {
  const { scanner } = scope;
  let condition: Expression | undefined;
  if (scanner.accept("if")) {
    if (!scanner.is("(")) throw scanner.expected("a condition in parentheses");
    condition = readOperand(scope);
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
