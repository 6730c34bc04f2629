import type { DialectReader, Reading, Refusals } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { skipOperands, type CellCode } from "../../litmus/table.js";
import {
  NO_CALLS,
  NO_FETCH,
  NO_PAGE_TABLES,
  NO_VECTORS,
  readAssembly,
  unreadInstruction,
  type ReadOperands,
} from "../instruction-set.js";
import { hopelessStoreConditionals } from "../reservations.js";
import { memoryInstructions } from "./accesses.js";
import { arithmeticInstructions } from "./arithmetic.js";
import { branchInstructions } from "./branches.js";
import { conditionInstructions } from "./conditions.js";
import { doublewordRegisters, ppcRegister, REGISTER_SPELLINGS } from "./registers.js";
import { rotationInstructions } from "./rotations.js";
import { simplified } from "./simplify.js";
import { idleIsyncs } from "./slips.js";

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
  readThreads: (reading) => readAssembly(reading, readInstruction).map(simplified),
};

let instructions: ReadonlyMap<string, ReadOperands> | undefined;

const REFUSED_INSTRUCTIONS: Refusals = [
  [/^(bc?la?|ba|bca|b\w*ctrl?|b\w*lrl|b\w*tarl?|m[tf]lr|addpcis)$/, NO_CALLS],
  [/^(icbi|icbt)$/, NO_FETCH],
  [/^(tlb\w*|slb\w*\.?|ptesync)$/, NO_PAGE_TABLES],
  [
    /^(m[tf](spr|msrd?|tbu?|xer)|scv?|h?rfi\w*|t[wd](i|(eq|ne|l?[lg][te])i?)?|trap|dcb[zi]\w*|wait\w*|msg\w+|t(begin|end|abort\w*)\.)$/,
    "it is a system instruction",
  ],
  [/^(v[a-z]{2,}\w*\.?|x[vsx]\w+\.?|(l|st)x?v\w*|(l|st)xs\w+|m[tf]vs\w+)$/, NO_VECTORS],
  [/^(f[a-z]{2,}\.?|(l|st)f[sdi]\w*|m[tf]fpr\w*)$/, NO_VECTORS],
  [
    /^(lq|stq|lqarx|stqcx\.|lmw|stmw|(l|st)sw[ix])$/,
    "it works on several registers, which is a mixed-size access",
  ],
  [/^(l|st)[hwd]brx$/, "it reverses bytes, which is a mixed-size access"],
  [/^(l|st)[wd]at$/, "the models of POWER give it no meaning"],
];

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
  const read = setsUpToc(scanner) ? skipOperands : instructions.get(scanner.word);
  if (!read) {
    const dotted = `${scanner.word}.`;
    throw unreadInstruction(
      scanner,
      REFUSED_INSTRUCTIONS,
      instructions.has(dotted) ? [dotted] : instructions.keys(),
    );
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
