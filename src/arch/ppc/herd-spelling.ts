import type { HerdSpelling } from "../../litmus/herd-hash.js";
import { spellingAmong } from "../instruction-set.js";

const R = String.raw`(?:r\d+|%\w+)`;
const NUMBER = String.raw`(?:0|-?[1-9]\d*)`;

/** The forms that herd prints. It puts spare blanks after a branch. */
const PRINTED = [
  String.raw`sync|lwsync|isync|eieio|b {3}\w+|b(?:eq|ne|lt|le|gt|ge) {2}\w+`,
  String.raw`(?:lwz|stw) ${R},${NUMBER}\(${R}\)`,
  String.raw`(?:lwzx|stwx|lwarx|stwcx\.|add|and|or|xor|mullw|divw) ${R},${R},${R}`,
  String.raw`(?:addi|ori|xori|andi\.) ${R},${R},${NUMBER}`,
  `(?:li|cmpwi) ${R},${NUMBER}|(?:mr|cmpw) ${R},${R}`,
];

/** The hash takes a doubleword access for one of a word. */
const AS_WORD: Readonly<Record<string, string>> = { ld: "lwz", ldx: "lwzx", std: "stw", stdx: "stwx" };

export const herdSpelling: HerdSpelling = spellingAmong(PRINTED, (instruction) =>
  instruction
    .replace(/^(?:ld|std)x?(?= )/, (mnemonic) => AS_WORD[mnemonic]!)
    .replace(/^((?:lwz|stw) [%\w]+,-?\d+),([%\w]+)$/, "$1($2)")
    .replace(/^b\w* /, (branch) => `${branch} `.padEnd(4)),
);
