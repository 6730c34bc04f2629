import type { DialectReader, Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { readTable, skipOperands, unknownInstruction, type CellCode } from "../../litmus/table.js";
import { hopelessStoreConditionals } from "../reservations.js";
import { memoryInstructions } from "./accesses.js";
import { arithmeticInstructions } from "./arithmetic.js";
import { branchInstructions } from "./branches.js";
import { conditionInstructions } from "./conditions.js";
import type { ReadOperands } from "./operands.js";
import { doublewordRegisters, ppcRegister, REGISTER_SPELLINGS } from "./registers.js";
import { rotationInstructions } from "./rotations.js";
import { idleIsyncs } from "./slips.js";
import { simplified } from "./simplify.js";

/** The fixed-point instructions of 64-bit POWER. */
export const PPC: DialectReader = {
  name: "PPC",
  register: ppcRegister,
  registerSpellings: REGISTER_SPELLINGS,
  isAssembly: true,
  allowsUnusedRegisters: true,
  registerWidth: 8,
  wordExtension: "zero",
  wideRegisters: doublewordRegisters,
  slips: (threads, locations) => [...hopelessStoreConditionals(threads, locations), ...idleIsyncs(threads)],
  readThreads: (reading) => readTable(reading, readInstruction).map(simplified),
};

let instructions: ReadonlyMap<string, ReadOperands> | undefined;

/** What is not supported, and why. */
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [
    /^(bc?la?|ba|bca|b\w*ctrl?|b\w*lrl|b\w*tarl?|m[tf]lr|addpcis)$/,
    "code has no addresses here, as a call would need",
  ],
  [/^(icbi|icbt)$/, "it is about instruction fetch"],
  [/^(tlb\w*|slb\w*\.?|ptesync)$/, "it is about page tables"],
  [
    /^(m[tf](spr|msrd?|tbu?|xer)|scv?|h?rfi\w*|t[wd](i|(eq|ne|l?[lg][te])i?)?|trap|dcb[zi]\w*|wait\w*|msg\w+|t(begin|end|abort\w*)\.)$/,
    "it is a system instruction",
  ],
  [/^(v[a-z]{2,}\w*\.?|x[vsx]\w+\.?|(l|st)x?v\w*|(l|st)xs\w+|m[tf]vs\w+)$/, "it works on vectors"],
  [/^(f[a-z]{2,}\.?|(l|st)f[sdi]\w*|m[tf]fpr\w*)$/, "it works on floating-point numbers"],
  [
    /^(lq|stq|lqarx|stqcx\.|lmw|stmw|(l|st)sw[ix])$/,
    "it works on several registers, which is a mixed-size access",
  ],
  [/^(l|st)[hwd]brx$/, "it reverses bytes, which is a mixed-size access"],
  [/^(l|st)[wd]at$/, "the models of POWER give it no meaning"],
];

/** The assembler's directives that compilers put amid code, and that make none. */
const DIRECTIVE = /^\.(p2align|align|loc|localentry|cfi_\w+)$/;

function readInstruction(reading: Reading): CellCode {
  const { scanner } = reading;
  instructions ??= new Map([
    ...memoryInstructions(),
    ...arithmeticInstructions(),
    ...rotationInstructions(),
    ...conditionInstructions(),
    ...branchInstructions(),
    ...["nop", "yield"].map((name) => [name, () => []] as const),
  ]);
  const read =
    DIRECTIVE.test(scanner.word) || setsUpToc(scanner) ? skipOperands : instructions.get(scanner.word);
  if (!read) {
    const [, reason] = REFUSED.find(([pattern]) => pattern.test(scanner.word)) ?? [];
    if (reason) throw scanner.error(`"${scanner.text}" is not supported: ${reason}`);
    const dotted = `${scanner.word}.`;
    throw unknownInstruction(scanner, instructions.has(dotted) ? [dotted] : instructions.keys());
  }
  scanner.advance();
  return read(scanner, reading);
}

/** A function starts by pointing r2 at the table of contents, which has no address here. */
function setsUpToc({ word, source, start }: Scanner): boolean {
  return (
    word.startsWith("addi") &&
    /^\w+\s+%?r?2\s*,\s*%?r?\d+\s*,\s*\.TOC\./.test(source.text.slice(start, start + 40))
  );
}
