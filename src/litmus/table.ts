import { assemble, newLabel, type Block, type Label } from "../program/assemble.js";
import type { Expression } from "../program/expression.js";
import type { Operation, Origin, Tags } from "../program/instruction.js";
import type { InputError } from "../text/errors.js";
import { LIMITS, TOO_MANY_INSTRUCTIONS, TOO_MANY_THREADS } from "../text/limits.js";
import { suggestion } from "../text/suggest.js";
import { plural } from "../text/words.js";
import type { Reading, ThreadCode } from "./dialect.js";
import { atLabel, Labels, readLabelUse, type LabelUse } from "./labels.js";
import { atFinalClauses, CLAUSE_KEYWORDS } from "./read-condition.js";
import { threadNumberIn } from "./register-reference.js";
import type { Scanner } from "./scanner.js";

/** A jump that is yet to learn where its label is. Without a label it leaves the thread. */
interface PendingJump {
  readonly kind: "goto";
  readonly condition?: Expression;
  readonly label?: LabelUse;
  readonly tags?: Tags;
}

/** What one cell means. A `mayFail` or a `jump` in it leads to the end of the cell, whatever its `to`. */
export type CellCode = readonly (Operation | PendingJump)[];

/** Reads one instruction, from after its labels. */
export type ReadCell = (reading: Reading, threadNumber: number) => CellCode;

export function readJump(scanner: Scanner, condition?: Expression, tags?: Tags): PendingJump {
  return { kind: "goto", condition, tags, label: readLabelUse(scanner) };
}

export function atCellEnd(scanner: Scanner): boolean {
  return scanner.is("|") || scanner.is(";") || atFinalClauses(scanner);
}

/** For operands that mean nothing here. They end with their line, so that a missing `;` cannot hide the next instruction. */
export function skipOperands(scanner: Scanner): CellCode {
  while (!atCellEnd(scanner) && !scanner.startsLine()) scanner.advance();
  return [];
}

/** The error for the current token, which is none of `mnemonics`. */
export function unknownInstruction(scanner: Scanner, mnemonics: Iterable<string>): InputError {
  if (scanner.isKind("number") && scanner.isFollowedBy(":")) {
    return scanner.error(
      scanner.inAssembly
        ? 'a condition starts with "exists"'
        : 'a label starts with a letter, and a condition with "exists"',
    );
  }
  if (!scanner.isKind("name")) return scanner.expected("an instruction");
  const hint = suggestion(scanner.text, [...CLAUSE_KEYWORDS, ...mnemonics]);
  return scanner.error(`unknown instruction "${scanner.text}"${hint}`);
}

/** Reads a program laid out with a column for each thread. */
export function readTable(reading: Reading, readCell: ReadCell): ThreadCode[] {
  const { scanner } = reading;
  const columns = readColumnHeads(reading);
  let cells = 0;
  while (!atFinalClauses(scanner) || scanner.isFollowedBy(":")) {
    if (acceptEndOfRow(reading, columns.length)) continue;
    scanner.cellSeparator = columns.length > 1 ? "|" : ";";
    for (let index = 0; index < columns.length; index++) {
      if (columns[index]!.read(readCell) && ++cells > LIMITS.instructions) {
        throw scanner.error(TOO_MANY_INSTRUCTIONS);
      }
      checkEndOfCell(reading, index === columns.length - 1 ? ";" : "|");
      if (index === columns.length - 1) break;
      if (index === columns.length - 2) scanner.cellSeparator = ";";
      if (scanner.accept("|")) continue;
      if (!atCellEnd(scanner)) throw scanner.expected('"|" after the instruction');
      throw scanner.missing(`"|": this row has ${index + 1} of the ${columns.length} columns`);
    }
    if (acceptEndOfRow(reading, columns.length) || atFinalClauses(scanner)) continue;
    if (scanner.startsLine()) throw scanner.missing('";" at the end of the row');
    if (scanner.is("|"))
      throw scanner.error(`this row has more columns than the ${plural(columns.length, "thread")}`);
    throw scanner.expected('";" after the instruction');
  }
  scanner.cellSeparator = undefined;
  return columns.map((column) => column.finish());
}

/** A `//` hides the rest of its line, so the next row would silently take the place of the cells there. */
function checkEndOfCell({ scanner, warnings }: Reading, separator: "|" | ";"): void {
  const offset = scanner.hiddenEndOfRow();
  if (offset === undefined || (separator === ";" && atFinalClauses(scanner))) return;
  const message = 'this comment hides the rest of its row; one inside a row is written "/* ... */"';
  if (!scanner.is(separator)) throw scanner.error(message, offset);
  warnings.push({ message, place: scanner.source.placeOf(offset) });
}

/** Takes a `;`. A `#` before the next row hides its whole line, so one that may be meant for a cell gets a warning. */
function acceptEndOfRow({ scanner, warnings }: Reading, columns: number): boolean {
  if (!scanner.is(";")) return false;
  const { end, source } = scanner;
  scanner.cellSeparator = undefined;
  scanner.advance();
  if (!scanner.inAssembly || columns === 1) return true;
  const skipped = source.text.slice(end, scanner.start);
  for (const { 1: comment, index, 0: line } of skipped.matchAll(/\n[ \t]*([#@].*;)[ \t]*$/gm)) {
    if (comment!.split("|").length !== columns) continue;
    const message = 'this whole row is a comment; one for its first cell only is written "/* ... */"';
    warnings.push({ message, place: source.placeOf(end + index + line.search(/[#@]/)) });
  }
  return true;
}

/** Reads the name of a thread that is not yet among `earlier`. */
export function readThreadNumber(scanner: Scanner, earlier: ReadonlyMap<number, unknown>): number {
  const number = threadNumberIn(scanner.word);
  if (number === undefined) throw scanner.expected(`a thread such as "P${earlier.size}"`);
  if (earlier.has(number)) throw scanner.error(`there is already a thread P${number}`);
  if (earlier.size === LIMITS.threads) {
    throw scanner.error(TOO_MANY_THREADS);
  }
  scanner.advance();
  return number;
}

function readColumnHeads(reading: Reading): Column[] {
  const { scanner } = reading;
  const columns = new Map<number, Column>();
  scanner.cellSeparator = "|";
  do {
    const number = readThreadNumber(scanner, columns);
    columns.set(number, new Column(reading, number));
  } while (scanner.accept("|"));
  if (!acceptEndOfRow(reading, columns.size) && !atFinalClauses(scanner))
    throw scanner.missing('"|" or ";" after the thread');
  return [...columns.values()];
}

/** One thread's code, as it grows. */
class Column {
  private readonly code: (Block[number] | (PendingJump & { readonly origin: Origin }))[] = [];
  private readonly labels = new Labels();
  private readonly end = newLabel();
  private latestLabel: string | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly number: number,
  ) {}

  /** Reads a cell, and tells whether it held an instruction. */
  read(readCell: ReadCell): boolean {
    const { scanner } = this.reading;
    while (atLabel(scanner)) {
      const label = scanner.text;
      if (
        scanner.source.text.startsWith(
          ":=",
          scanner.lookAhead(() => scanner.start),
        )
      ) {
        throw scanner.error('an assignment is written with "=", not ":="');
      }
      const place = newLabel();
      this.code.push(place);
      if (!this.labels.define(label, scanner.start, place))
        throw scanner.error(`P${this.number} already has a label ${label}`);
      this.latestLabel = label;
      scanner.advance();
      scanner.advance();
    }
    if (atCellEnd(scanner)) return false;
    const { start } = scanner;
    const operations = readCell(this.reading, this.number);
    const [text, place, label] = [scanner.textSince(start), scanner.source.placeOf(start), this.latestLabel];
    const written: Origin = label === undefined ? { text, place } : { text, label, place };
    const returns = operations.some((operation) => operation.kind === "goto" && !operation.label);
    const origin: Origin = returns ? { returns, ...written } : written;
    let endOfCell: Label | undefined;
    for (const operation of operations) {
      // With a key after a leading spread, V8 gives each object a shape of its own, which slows all that reads it.
      this.code.push(
        "to" in operation
          ? { origin, label: (endOfCell ??= newLabel()), ...operation }
          : { origin, ...operation },
      );
    }
    if (endOfCell) this.code.push(endOfCell);
    this.latestLabel = undefined;
    return true;
  }

  finish(): ThreadCode {
    const code = this.code.map((instruction): Block[number] => {
      if (instruction.kind !== "goto") return instruction;
      const { condition, tags, origin } = instruction;
      return {
        kind: "jump",
        ...(condition && { condition }),
        ...(tags && { tags }),
        label: this.targetOf(instruction),
        origin,
      };
    });
    return { number: this.number, code: assemble([...code, this.end]) };
  }

  private targetOf({ label }: PendingJump): Label {
    if (!label) return this.end;
    const target = this.labels.find(label);
    if (target !== undefined) return target;
    const { scanner, warnings } = this.reading;
    const where = label.direction ? ` ${label.direction === "f" ? "after" : "before"} this jump` : "";
    const problem = `P${this.number} has no label ${label.name}${where}`;
    // diy7 7.55 generates jumps to failure labels that it does not print.
    if (!/^Fail\d+$/.test(label.name)) {
      throw scanner.error(problem + (where ? "" : suggestion(label.name, this.labels.names())), label.offset);
    }
    const place = scanner.source.placeOf(label.offset);
    warnings.push({ message: `${problem}, so this jump ends the thread`, place });
    return this.end;
  }
}
