import { readNumber } from "../litmus/constants.js";
import type { Reading, Refusals, ThreadCode } from "../litmus/dialect.js";
import type { HerdSpelling } from "../litmus/herd-hash.js";
import type { Scanner } from "../litmus/scanner.js";
import { readTable, skipOperands, unknownInstruction, type CellCode } from "../litmus/table.js";
import { signedPart } from "../program/value.js";
import type { InputError } from "../text/errors.js";

// What the readers of the instruction sets share.

/** Reads what follows a mnemonic. */
export type ReadOperands = (scanner: Scanner, reading: Reading) => CellCode;
export type Definition = readonly [mnemonic: string, read: ReadOperands];

export const NO_PAGE_TABLES = "page tables, faults and system registers are not modelled";
export const NO_FETCH = "instruction fetch and cache maintenance are not modelled";
export const NO_VECTORS = "vector and floating-point registers are not modelled";
export const NO_CALLS = "code has no addresses here, as a call or an indirect jump would need";
export const NO_PAIRS = "it works on a pair of registers";

/** An assembler's notes on alignment, unwinding and source lines. Compilers put them amid code, and they make none. */
const IDLE_DIRECTIVE =
  /^\.(cfi_\w+|(p2|b)?align|loc|localentry|syntax|arm|thumb(_func)?|code|fnstart|fnend|save|setfp|pad)$/;

export function readAssembly(
  reading: Reading,
  readInstruction: (reading: Reading) => CellCode,
): ThreadCode[] {
  return readTable(reading, ({ scanner }) => {
    if (!IDLE_DIRECTIVE.test(scanner.word)) return readInstruction(reading);
    scanner.advance();
    return skipOperands(scanner);
  });
}

/** The error for the current token, if it is one of `refusals`. */
export function refusalOf(
  scanner: Scanner,
  refusals: Refusals,
  word: string = scanner.word,
): InputError | undefined {
  const [, reason] = refusals.find(([pattern]) => pattern.test(word)) ?? [];
  return reason === undefined ? undefined : scanner.error(`"${scanner.text}" is not supported: ${reason}`);
}

/** The error for the current token, which is none of `mnemonics`. */
export function unreadInstruction(
  scanner: Scanner,
  refusals: Refusals,
  mnemonics: Iterable<string>,
): InputError {
  return refusalOf(scanner, refusals) ?? unknownInstruction(scanner, mnemonics);
}

/** An operand and its comma. */
export function leading<Operand>(scanner: Scanner, read: (scanner: Scanner) => Operand): Operand {
  const operand = read(scanner);
  scanner.expect(",");
  return operand;
}

/** `start` is where the operand began, if a prefix of it has been taken. */
export function readNumberWithin(
  scanner: Scanner,
  least: number,
  most: number,
  start: number = scanner.start,
): number {
  const value = signedPart(readNumber(scanner));
  if (value >= least && value <= most) return Number(value);
  throw scanner.error(`expected a number from ${least} to ${most}`, start);
}

/** `forms` are patterns for what herd prints. An instruction has a known spelling if `respelt` makes one of them of it. */
export function spellingAmong(
  forms: readonly string[],
  respelt: (instruction: string) => string = (instruction) => instruction,
): HerdSpelling {
  const printed = new RegExp(`^(?:${forms.join("|")})$`);
  return (instruction) => printed.exec(respelt(instruction))?.[0];
}
