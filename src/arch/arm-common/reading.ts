import type { Reading, ThreadCode } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import {
  readTable,
  skipOperands,
  unknownInstruction,
  type CellCode,
  type ReadCell,
} from "../../litmus/table.js";
import type { InputError } from "../../text/errors.js";
import { withoutUnreadFlags } from "../flags.js";
import { CLEAR_MONITOR, withClearedMonitors } from "./accesses.js";
import { readBarrier, type Barriers } from "./barriers.js";
import { ZERO } from "./bits.js";

/** Reads what follows a mnemonic. */
export type ReadOperands = (scanner: Scanner, reading: Reading) => CellCode;
export type Definition = readonly [mnemonic: string, read: ReadOperands];

/** Real instructions or operands, each with the reason why it is refused. */
export type Refusals = readonly (readonly [RegExp, string])[];

export const NO_PAGE_TABLES = "page tables, faults and system registers are not modelled";
export const NO_FETCH = "instruction fetch and cache maintenance are not modelled";
export const NO_VECTORS = "vector and floating-point registers are not modelled";
export const NO_CALLS = "code has no addresses here, as a call or an indirect jump would need";
export const NO_MIXED_SIZES = "it is one mixed-size access to two cells";

/** For an instruction that changes nothing. It stays in the code, so that a repaired test still shows it. */
export const NO_EFFECT: CellCode = [{ kind: "assign", target: "$discarded", value: ZERO }];

/** An assembler's notes on alignment, unwinding and source lines. */
const IDLE_DIRECTIVE =
  /^\.(cfi_\w+|(p2|b)?align|loc|syntax|arm|thumb(_func)?|code|fnstart|fnend|save|setfp|pad)$/;

export function readHint(scanner: Scanner): CellCode {
  skipOperands(scanner);
  return NO_EFFECT;
}

/** What AArch64 and ARMv7 spell alike. A thread that waits for an event may always wake. */
export function* commonInstructions(barriers: Barriers): Generator<Definition> {
  for (const mnemonic of ["DMB", "DSB", "ISB"])
    yield [mnemonic.toLowerCase(), (scanner) => [readBarrier(scanner, mnemonic, barriers)]];
  for (const hint of ["nop", "yield", "wfe", "wfi", "sev", "sevl"]) yield [hint, () => NO_EFFECT];
  yield ["clrex", () => [CLEAR_MONITOR]];
}

export function readThreads(reading: Reading, readInstruction: ReadCell): ThreadCode[] {
  const readCell: ReadCell = ({ scanner }, thread) => {
    if (!IDLE_DIRECTIVE.test(scanner.word)) return readInstruction(reading, thread);
    scanner.advance();
    return skipOperands(scanner);
  };
  return readTable(reading, readCell).map(withoutUnreadFlags).map(withClearedMonitors);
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

export function unreadInstruction(
  scanner: Scanner,
  refusals: Refusals,
  mnemonics: Iterable<string>,
): InputError {
  return refusalOf(scanner, refusals) ?? unknownInstruction(scanner, mnemonics);
}
