import type { HerdSpelling } from "../../litmus/herd-hash.js";
import { spellingAmong } from "../instruction-set.js";

const R = String.raw`[WX](?:\d+|ZR)`;
const NUMBER = String.raw`#(?:0|[1-9]\d*)`;

/** The forms that herd prints. */
const PRINTED = [
  String.raw`NOP|ISB|D[MS]B (?:SY|LD|ST|ISH|ISHLD|ISHST)|(?:B |B\.EQ |B\.NE |CBN?Z ${R},)\w+`,
  String.raw`(?:LDR|STR) ${R},\[X\d+(?:,W\d+,SXTW)?\]`,
  String.raw`(?:LDAR|LDAPR|STLR|LDA?XR) ${R},\[X\d+\]`,
  String.raw`(?:STL?XR|(?:CAS|SWP)A?L?) ${R},${R},\[X\d+\]`,
  `(?:MOV|CMP) ${R},${NUMBER}|ADD ${R},${R},${NUMBER}|EOR ${R},${R},${R}|CSEL ${R},${R},${R},(?:EQ|NE)`,
];

export const herdSpelling: HerdSpelling = spellingAmong(PRINTED);
