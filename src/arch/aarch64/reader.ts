import type { DialectReader, Reading, Refusals } from "../../litmus/dialect.js";
import type { CellCode } from "../../litmus/table.js";
import {
  commonInstructions,
  NO_EFFECT,
  NO_MIXED_SIZES,
  readHint,
  readThreads,
} from "../arm-common/reading.js";
import {
  NO_CALLS,
  NO_FETCH,
  NO_PAGE_TABLES,
  NO_VECTORS,
  unreadInstruction,
  type Definition,
  type ReadOperands,
} from "../instruction-set.js";
import { hopelessStoreConditionals } from "../reservations.js";
import { accesses } from "./accesses.js";
import { arithmetic } from "./arithmetic.js";
import { atomics } from "./atomics.js";
import { branches, selects } from "./control.js";
import { aarch64Register, REGISTER_SPELLINGS, STACK_POINTER, ZERO_REGISTER } from "./registers.js";
import { BARRIERS } from "./vocabulary.js";

const NO_TAGS = "memory tags (MTE) are not modelled";

const REFUSED_INSTRUCTIONS: Refusals = [
  [/^(tlbi\w*|at|mrs|msr|sysl?|svc|hvc|smc|eret|udf|brk|hlt|(ld|st)tr\w*|gcs\w+)$/, NO_PAGE_TABLES],
  [/^(ic|dc)$/, NO_FETCH],
  [/^(stz?2?g[mp]?|ldgm?|irg|gmi|addg|subg|subps?|cmpp)$/, NO_TAGS],
  [
    /^((ld|st)([1-4]|nt1|ap1|l1)\w*|f[a-z]+|mov[ia]|movprfx|dup|ins|[us]mov|addv|ptrue|while\w+|index|cnt[bhwd]?|sm(start|stop))$/,
    NO_VECTORS,
  ],
  [/^(lda?xp|stl?xp|(cas|swp|ldclr|ldset)pa?l?|ldiapp|stilp)$/, NO_MIXED_SIZES],
  [/^(ldlar|stllr)[bh]?$/, "limited ordering regions are not modelled"],
  [/^(br|blr)$/, NO_CALLS],
  [/^(pac|aut|xpac)\w+$/, "pointer authentication is not modelled"],
];

/** In the initial state and the condition of herd's system tests. */
const REFUSED_NOTATION: Refusals = [
  [
    /\b(pte|ttd|pa|phy|fault)\s*\(|\bpte_\w+|\bpteval_t\b|\(\s*(oa|valid|af|db)\s*:|\bP\d+\.F\b/i,
    NO_PAGE_TABLES,
  ],
  [/:\s*(green|red|blue)\b|\btag\s*\(|\.atag\b/i, NO_TAGS],
  [/\b(instr|label)\s*:|\bins_t\b|[=[]\s*P?\d+\s*:\s*(?![wx]\d)[a-z_.]|=\s*NOP\b/i, NO_FETCH],
  [/\d\s*:\s*[bhsdqvzp]\d+\b/i, NO_VECTORS],
  [/\b(__)?u?int128(_t)?\b/, NO_MIXED_SIZES],
];

/** They prefetch, or guard a return address or a jump. No other thread can tell. */
function* hints(): Generator<Definition> {
  for (const name of ["prfm", "prfum", "hint", "bti"]) yield [name, readHint];
  for (const name of ["paciasp", "autiasp", "pacibsp", "autibsp", "csdb"]) yield [name, () => NO_EFFECT];
}

let instructions: ReadonlyMap<string, ReadOperands> | undefined;

function readInstruction(reading: Reading): CellCode {
  const { scanner } = reading;
  instructions ??= new Map([
    ...accesses(),
    ...atomics(),
    ...arithmetic(),
    ...branches(),
    ...selects(),
    ...hints(),
    ...commonInstructions(BARRIERS),
  ]);
  const read = instructions.get(scanner.word);
  if (!read) throw unreadInstruction(scanner, REFUSED_INSTRUCTIONS, instructions.keys());
  scanner.advance();
  const code = read(scanner, reading);
  return code.length > 0 ? code : NO_EFFECT;
}

/** To herd, `pte_x` and `phy_x` are no ordinary locations. */
function refusePageTableNames({ scanner }: Reading): void {
  const aboveCode = scanner.source.text.slice(0, scanner.start);
  const found = /(?<== ?)(pte|phy)_\w+(?=\s*[;}])|\b(pte|phy)_\w+(?=\s*=)/.exec(aboveCode);
  if (found) throw scanner.error(`"${found[0]}" is not supported: ${NO_PAGE_TABLES}`, found.index);
}

/** The integer instructions of A64, with the atomics of Armv8.1 and `LDAPR`. */
export const AARCH64: DialectReader = {
  name: "AArch64",
  register: aarch64Register,
  registerSpellings: REGISTER_SPELLINGS,
  isAssembly: true,
  commentSign: "@",
  allowsUnusedRegisters: true,
  zeroRegister: ZERO_REGISTER,
  stackPointer: STACK_POINTER,
  registerWidth: 8,
  wordExtension: "zero",
  refusedNotation: REFUSED_NOTATION,
  slips: hopelessStoreConditionals,
  readThreads(reading) {
    refusePageTableNames(reading);
    return readThreads(reading, readInstruction);
  },
};
