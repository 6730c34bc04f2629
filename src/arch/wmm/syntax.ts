import { CLAUSE_KEYWORDS } from "../../litmus/read-condition.js";
import type { Fence } from "../../program/instruction.js";
import type { Operator } from "../../program/operators.js";
import type { Width } from "../../program/value.js";

// The spellings that the reader and the printer of the WMM notation share.

/** `L` is loads, `S` is stores and `A` is all accesses. */
export const FENCE_NAMES: Readonly<Record<Fence, string>> = {
  Commit: "Commit",
  Reconcile: "Reconcile",
  "rw,rw": "Fence",
  "r,r": "FenceLL",
  "r,w": "FenceLS",
  "w,r": "FenceSL",
  "w,w": "FenceSS",
  "r,rw": "FenceLA",
  "w,rw": "FenceSA",
  "rw,r": "FenceAL",
  "rw,w": "FenceAS",
  tso: "FenceTSO",
  none: "FenceI",
};

/** The atomics that combine the old value with their operand. The result is cut to `width` and sign-extended. */
export const FETCHES: readonly { mnemonic: string; operator: Operator; width: Width }[] = [
  { mnemonic: "FetchAdd", operator: "add", width: 8 },
  { mnemonic: "FetchAdd32", operator: "add", width: 4 },
  { mnemonic: "FetchAnd", operator: "and", width: 8 },
  { mnemonic: "FetchOr", operator: "or", width: 8 },
  { mnemonic: "FetchXor", operator: "xor", width: 8 },
];

/** The accesses that give a result. */
export const READ_MNEMONICS: readonly string[] = [
  "Ld",
  "Swap",
  ...FETCHES.map(({ mnemonic }) => mnemonic),
  "Cas",
];

/** C's levels, from loosest to tightest. */
export const PRECEDENCE = {
  conditional: 0,
  logicalOr: 1,
  logicalAnd: 2,
  or: 3,
  xor: 4,
  and: 5,
  equality: 6,
  relational: 7,
  shift: 8,
  additive: 9,
  multiplicative: 10,
  operand: 11,
} as const;

export interface Infix {
  readonly symbol: string;
  readonly precedence: number;
}

export const INFIX: ReadonlyMap<Operator, Infix> = new Map<Operator, Infix>([
  ["or", { symbol: "|", precedence: PRECEDENCE.or }],
  ["xor", { symbol: "^", precedence: PRECEDENCE.xor }],
  ["and", { symbol: "&", precedence: PRECEDENCE.and }],
  ["eq", { symbol: "==", precedence: PRECEDENCE.equality }],
  ["ne", { symbol: "!=", precedence: PRECEDENCE.equality }],
  ["lt", { symbol: "<", precedence: PRECEDENCE.relational }],
  ["le", { symbol: "<=", precedence: PRECEDENCE.relational }],
  ["gt", { symbol: ">", precedence: PRECEDENCE.relational }],
  ["ge", { symbol: ">=", precedence: PRECEDENCE.relational }],
  ["shl", { symbol: "<<", precedence: PRECEDENCE.shift }],
  ["shr", { symbol: ">>", precedence: PRECEDENCE.shift }],
  ["add", { symbol: "+", precedence: PRECEDENCE.additive }],
  ["sub", { symbol: "-", precedence: PRECEDENCE.additive }],
  ["mul", { symbol: "*", precedence: PRECEDENCE.multiplicative }],
  ["div", { symbol: "/", precedence: PRECEDENCE.multiplicative }],
  ["rem", { symbol: "%", precedence: PRECEDENCE.multiplicative }],
]);

/** C has no symbols for these, so they are written as calls: `ltu(r1, r2)`. */
export const UNSIGNED_OPERATORS: readonly Operator[] = ["divu", "remu", "shru", "ltu", "geu"];

export function isNumberedRegister(word: string): boolean {
  return /^r\d+$/.test(word);
}

/** The words that start an instruction. */
export const MNEMONICS: readonly string[] = [
  "St",
  ...READ_MNEMONICS,
  ...Object.values(FENCE_NAMES),
  "if",
  "goto",
  "exit",
];

const KEYWORDS = new Set(
  [...MNEMONICS, ...CLAUSE_KEYWORDS, "not", "true", "false"].map((word) => word.toLowerCase()),
);

/** Whether the name could be taken for the start of an instruction, a clause or a proposition. */
export function isKeyword(name: string): boolean {
  return KEYWORDS.has(name.toLowerCase());
}
