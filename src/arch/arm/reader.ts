import type { DialectReader, Reading, Refusals } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { readJump, type CellCode } from "../../litmus/table.js";
import { binary, ZERO, type Expression } from "../../program/expression.js";
import { CONDITIONS } from "../arm-common/conditions.js";
import { commonInstructions, NO_MIXED_SIZES, readHint, readThreads } from "../arm-common/reading.js";
import { BRANCH_TAGS } from "../assembly-names.js";
import { isZero } from "../expressions.js";
import {
  NO_CALLS,
  NO_PAGE_TABLES,
  NO_PAIRS,
  NO_VECTORS,
  refusalOf,
  unreadInstruction,
  type Definition,
  type ReadOperands,
} from "../instruction-set.js";
import { hopelessStoreConditionals } from "../reservations.js";
import { accesses } from "./accesses.js";
import { arithmetic } from "./arithmetic.js";
import {
  armRegister,
  LINK_REGISTER,
  readLeadingSource,
  readRegister,
  REGISTER_SPELLINGS,
  STACK_POINTER,
} from "./registers.js";
import { BARRIERS } from "./vocabulary.js";

const REFUSED_INSTRUCTIONS: Refusals = [
  [/^(mcrr?|mrr?c|mrs|msr|svc|swi|cps\w*|udf|bkpt|(ld|st)r[bh]?t)$/, NO_PAGE_TABLES],
  [/^(v[a-z][\w.]+|[su]q?(add|sub)(8|16)|sel)$/, NO_VECTORS],
  [/^(ldr|lda|str|stl)exd$/, NO_MIXED_SIZES],
  [/^(blx?|adr|tb[bh])$/, NO_CALLS],
  [/^swpb?$/, "ARMv7 has LDREX and STREX in its place"],
  [/^[su](mull|mlal)s?$/, NO_PAIRS],
];

function* control(): Generator<Definition> {
  yield ["b", (scanner) => [readJump(scanner)]];
  yield ["bx", readReturn];
  for (const [name, operator] of Object.entries({ cbz: "eq", cbnz: "ne" } as const))
    yield [
      name,
      (scanner) => [readJump(scanner, binary(operator, readLeadingSource(scanner), ZERO), BRANCH_TAGS)],
    ];
  // The instructions in a block of Thumb's `IT` repeat their conditions.
  const blocks = ["it"];
  for (const block of blocks) if (block.length < 5) blocks.push(`${block}t`, `${block}e`);
  for (const name of [...blocks, "pld", "pldw"]) yield [name, readHint];
}

/** It ends the thread, as it would end the function that was pasted in. */
function readReturn(scanner: Scanner): CellCode {
  const { start } = scanner;
  if (readRegister(scanner) === LINK_REGISTER) return [{ kind: "goto" }];
  throw scanner.error(`a jump to another register than LR is not supported: ${NO_CALLS}`, start);
}

let instructions: ReadonlyMap<string, ReadOperands> | undefined;

function readInstruction(reading: Reading): CellCode {
  const { scanner } = reading;
  instructions ??= new Map([...accesses(), ...arithmetic(), ...control(), ...commonInstructions(BARRIERS)]);
  // Thumb's `.w` and `.n` choose an encoding.
  const word = scanner.word.replace(/\.[wn]$/, "");
  const suffix = word.slice(-2);
  const isConditional = !instructions.has(word) && (CONDITIONS.has(suffix) || suffix === "al");
  const mnemonic = isConditional ? word.slice(0, -2) : word;
  const read = instructions.get(mnemonic);
  if (!read)
    throw (
      refusalOf(scanner, REFUSED_INSTRUCTIONS, mnemonic) ??
      unreadInstruction(scanner, REFUSED_INSTRUCTIONS, instructions.keys())
    );
  scanner.advance();
  return onlyIf(isConditional ? CONDITIONS.get(suffix) : undefined, read(scanner, reading));
}

function onlyIf(condition: Expression | undefined, code: CellCode): CellCode {
  if (!condition) return code;
  const [first] = code;
  if (first?.kind === "goto" && !first.condition) return [{ ...first, condition, tags: BRANCH_TAGS }];
  return [{ kind: "jump", condition: isZero(condition), to: 0, controls: "skipped" }, ...code];
}

/** The integer instructions of ARMv7, as ARM or Thumb code, with the acquires and releases of AArch32. */
export const ARM: DialectReader = {
  name: "ARM",
  register: armRegister,
  registerSpellings: REGISTER_SPELLINGS,
  isAssembly: true,
  commentSign: "@",
  allowsUnusedRegisters: true,
  stackPointer: STACK_POINTER,
  registerWidth: 4,
  wordExtension: "sign",
  slips: hopelessStoreConditionals,
  readThreads: (reading) => readThreads(reading, readInstruction),
};
