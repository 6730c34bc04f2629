import type { HerdSpelling } from "../../litmus/herd-hash.js";
import { spellingAmong } from "../instruction-set.js";

const R = String.raw`(?:R\d+|%\w+)`;
const NUMBER = String.raw`#(?:0|-?[1-9]\d*)`;

/** The forms that herd prints. */
const PRINTED = [
  String.raw`ISB|D[MS]B(?: ST)?|B(?:EQ|NE)? \w+`,
  String.raw`(?:LDR|STR) ${R},\[${R}(?:,${R})?\]|(?:LDREX|STREX ${R},) ?${R},\[${R}\]`,
  `(?:MOV|CMP) ${R},(?:${R}|${NUMBER})|ADD ${R},${R},(?:${R}|${NUMBER})|EOR ${R},${R},${R}`,
];

export const herdSpelling: HerdSpelling = spellingAmong(PRINTED);
