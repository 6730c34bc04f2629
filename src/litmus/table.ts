import type { Expression } from "../program/expression.js";
import type { Instruction, Operation, Origin } from "../program/instruction.js";
import type { InputError } from "../text/errors.js";
import { LIMITS } from "../text/limits.js";
import { suggestion } from "../text/suggest.js";
import type { Reading, ThreadCode } from "./dialect.js";
import { atFinalClauses, CLAUSE_KEYWORDS } from "./read-condition.js";
import { threadNumberIn } from "./register-reference.js";
import type { Scanner } from "./scanner.js";

/** A jump that is yet to learn where its label is. Without a label it leaves the thread. */
interface PendingJump {
  readonly kind: "goto";
  readonly condition?: Expression;
  readonly label?: { readonly name: string; readonly offset: number };
}

/** What one cell means. A `mayFail` in it jumps to the end of the cell, whatever its `to`. */
export type CellCode = readonly (Operation | PendingJump)[];

/** Reads one instruction, from after its labels. */
export type ReadCell = (reading: Reading) => CellCode;

export function readJump(scanner: Scanner, condition?: Expression): PendingJump {
  const offset = scanner.start;
  return { kind: "goto", condition, label: { offset, name: scanner.name("a label") } };
}

export function atCellEnd(scanner: Scanner): boolean {
  return scanner.is("|") || scanner.is(";") || atFinalClauses(scanner);
}

/** The error for the current token, which is none of `mnemonics`. */
export function unknownInstruction(scanner: Scanner, mnemonics: Iterable<string>): InputError {
  if (scanner.isKind("number") && scanner.isFollowedBy(":")) {
    return scanner.error('a label starts with a letter, and a condition with "exists"');
  }
  if (!scanner.isKind("name")) return scanner.expected("an instruction");
  const hint = suggestion(scanner.text, [...CLAUSE_KEYWORDS, ...mnemonics]);
  return scanner.error(`unknown instruction "${scanner.text}"${hint}`);
}

export function tooManyInstructions(): string {
  return `the program has more than the limit of ${LIMITS.instructions} instructions`;
}

/** Reads a program laid out with a column for each thread. */
export function readTable(reading: Reading, readCell: ReadCell): ThreadCode[] {
  const { scanner } = reading;
  const columns = readColumnHeads(reading);
  let cells = 0;
  while (!atFinalClauses(scanner) || scanner.isFollowedBy(":")) {
    if (scanner.accept(";")) continue;
    for (let index = 0; index < columns.length; index++) {
      if (columns[index]!.read(readCell) && ++cells > LIMITS.instructions) {
        throw scanner.error(tooManyInstructions());
      }
      if (index === columns.length - 1) break;
      if (scanner.accept("|")) continue;
      if (!atCellEnd(scanner)) throw scanner.expected('"|" after the instruction');
      throw scanner.missing(`"|": this row has ${index + 1} of the ${columns.length} columns`);
    }
    if (scanner.accept(";") || atFinalClauses(scanner)) continue;
    if (scanner.startsLine()) throw scanner.missing('";" at the end of the row');
    if (scanner.is("|"))
      throw scanner.error(`this row has more columns than the ${columns.length} thread(s)`);
    throw scanner.expected('";" after the instruction');
  }
  return columns.map((column) => column.finish());
}

/** Reads the name of a thread that is not yet among `earlier`. */
export function readThreadNumber(scanner: Scanner, earlier: ReadonlyMap<number, unknown>): number {
  const number = threadNumberIn(scanner.word);
  if (number === undefined) throw scanner.expected(`a thread such as "P${earlier.size}"`);
  if (earlier.has(number)) throw scanner.error(`there is already a thread P${number}`);
  if (earlier.size === LIMITS.threads) {
    throw scanner.error(`the program has more than the limit of ${LIMITS.threads} threads`);
  }
  scanner.advance();
  return number;
}

function readColumnHeads(reading: Reading): Column[] {
  const { scanner } = reading;
  const columns = new Map<number, Column>();
  do {
    const number = readThreadNumber(scanner, columns);
    columns.set(number, new Column(reading, number));
  } while (scanner.accept("|"));
  if (!scanner.accept(";") && !atFinalClauses(scanner)) throw scanner.missing('"|" or ";" after the thread');
  return [...columns.values()];
}

/** One thread's code, as it grows. */
class Column {
  private readonly code: (Instruction | (PendingJump & { readonly origin: Origin }))[] = [];
  private readonly labels = new Map<string, number>();
  private latestLabel: string | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly number: number,
  ) {}

  /** Reads a cell, and tells whether it held an instruction. */
  read(readCell: ReadCell): boolean {
    const { scanner } = this.reading;
    while (scanner.isKind("name") && scanner.isFollowedBy(":")) {
      const label = scanner.text;
      if (
        scanner.source.text.startsWith(
          ":=",
          scanner.lookAhead(() => scanner.start),
        )
      ) {
        throw scanner.error('an assignment is written with "=", not ":="');
      }
      if (this.labels.has(label)) throw scanner.error(`P${this.number} already has a label ${label}`);
      this.labels.set(label, this.code.length);
      this.latestLabel = label;
      scanner.advance();
      scanner.advance();
    }
    if (atCellEnd(scanner)) return false;
    const { start } = scanner;
    const operations = readCell(this.reading);
    const [text, place, label] = [scanner.textSince(start), scanner.source.placeOf(start), this.latestLabel];
    const origin = label === undefined ? { text, place } : { text, label, place };
    const end = this.code.length + operations.length;
    for (const operation of operations) {
      this.code.push(
        operation.kind === "mayFail" ? { ...operation, to: end, origin } : { ...operation, origin },
      );
    }
    this.latestLabel = undefined;
    return true;
  }

  finish(): ThreadCode {
    const code = this.code.map((instruction): Instruction => {
      if (instruction.kind !== "goto") return instruction;
      const { condition, origin } = instruction;
      return { kind: "jump", ...(condition && { condition }), to: this.targetOf(instruction), origin };
    });
    return { number: this.number, code };
  }

  private targetOf({ label }: PendingJump): number {
    if (!label) return this.code.length;
    const target = this.labels.get(label.name);
    if (target !== undefined) return target;
    const { scanner, warnings } = this.reading;
    const problem = `P${this.number} has no label ${label.name}`;
    // diy7 7.55 generates jumps to failure labels that it does not print.
    if (!/^Fail\d+$/.test(label.name)) {
      throw scanner.error(problem + suggestion(label.name, this.labels.keys()), label.offset);
    }
    const place = scanner.source.placeOf(label.offset);
    warnings.push({ message: `${problem}, so this jump ends the thread`, place });
    return this.code.length;
  }
}
