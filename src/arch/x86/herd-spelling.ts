import type { HerdSpelling } from "../../litmus/herd-hash.js";
import { spellingAmong } from "../instruction-set.js";

const NUMBER = String.raw`\$(?:0|-?[1-9]\d*)`;
const ATT = String.raw`(?:%[a-z\d]+|\(%?\w+\))`;
const INTEL = String.raw`(?:E[A-D]X|E[SD]I|\[\w+\])`;

/** The forms that herd prints: in lower case for X86_64, and in upper case for X86. */
const PRINTED = [
  String.raw`[lsm]fence|j(?:mp|e|ne) \w+`,
  `(?:mov|add|xor|or|cmp)[bwlq] (?:${NUMBER}|${ATT}),${ATT}|(?:inc|dec)[bwlq] ${ATT}`,
  String.raw`[LSM]FENCE|J(?:MP|E|NE) \w+`,
  `(?:MOV|ADD|XOR|OR|XCHG) ${INTEL},(?:${NUMBER}|${INTEL})`,
];

export const herdSpelling: HerdSpelling = spellingAmong(PRINTED);
