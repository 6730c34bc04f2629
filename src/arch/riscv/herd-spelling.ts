import type { HerdSpelling } from "../../litmus/herd-hash.js";
import { spellingAmong } from "../instruction-set.js";
import { riscvRegister } from "./registers.js";

const ORDER = String.raw`(?:\.aq|\.rl|\.aqrl)?`;
const NUMBER = String.raw`(?:0|-?[1-9]\d*)`;

/** The forms that herd prints. */
const PRINTED = [
  String.raw`nop|fence\.i|fence\.tso|fence (?:r|w|rw),(?:r|w|rw)`,
  String.raw`(?:l[bhw]u?|ld|s[bhwd])${ORDER} x\d+,${NUMBER}\(x\d+\)`,
  String.raw`(?:lr\.[wd]${ORDER} |sc\.[wd]${ORDER} x\d+,)x\d+,0\(x\d+\)`,
  String.raw`amo[a-z]+\.[wd]${ORDER} x\d+,x\d+,\(x\d+\)`,
  String.raw`(?:(?:add|sub|sll|srl|sra)w?|and|or|xor|sltu?) x\d+,x\d+,x\d+`,
  String.raw`(?:(?:add|sll|srl|sra)iw?|andi|ori|xori|sltiu?) x\d+,x\d+,${NUMBER}`,
  String.raw`mv x\d+,x\d+|(?:j |b(?:eq|ne|ltu?|geu?) x\d+,x\d+,)\w+`,
];

export const herdSpelling: HerdSpelling = spellingAmong(PRINTED, (instruction) =>
  instruction
    .replace(/(?<=[ ,(])[a-z]\w*/g, (word) => riscvRegister(word)?.name ?? word)
    .replace(".aq.rl", ".aqrl")
    .replace(/^fence$/, "fence rw,rw")
    .replace(/^li (\w+),/, "ori $1,x0,")
    .replace(/^addi (\w+,\w+),0$/, "mv $1")
    .replace(/,0?\(/, instruction.startsWith("amo") ? ",(" : ",0("),
);
