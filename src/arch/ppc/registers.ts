import type { RegisterName } from "../../litmus/dialect.js";
import { isAccess, registersRead, targetOf, type Instruction } from "../../program/instruction.js";
import type { Thread } from "../../program/program.js";
import { fitsIn } from "../../litmus/types.js";

export const REGISTER_SPELLINGS: readonly string[] = Array.from({ length: 32 }, (_, rank) => `r${rank}`);

const REGISTERS = new Map(REGISTER_SPELLINGS.map((name, rank) => [name, { name, rank }]));

/** `%r3` is the GNU assembler's `r3`. Any other name that starts with `%` is one of herd's symbolic registers. */
export function ppcRegister(spelling: string): RegisterName | undefined {
  if (!/^%\w/.test(spelling)) return REGISTERS.get(spelling);
  return REGISTERS.get(spelling.slice(1)) ?? { name: spelling, rank: REGISTERS.size };
}

export const CARRY = "$carry";
export const COUNT = "$ctr";

const ON_DOUBLEWORDS =
  /^(sld|srd|srad|rld|rotld|rotrd|clr[lr]di|ext[lr]di|insrdi|mul[lh]d|divd|mod[su]d|extswsli)/i;

/**
 * The registers that a doubleword may reach. `add` is the same instruction for both sizes, and what it leaves above
 * two words means nothing, so any other register is an `int`.
 */
export function doublewordRegisters({ registers, code }: Thread): Set<string> {
  const wide = new Set([...registers].filter(([, value]) => !fitsIn(value, 4)).map(([name]) => name));
  const widens = (instruction: Instruction): boolean => {
    if (isAccess(instruction)) return instruction.width === 8;
    if (instruction.kind !== "assign") return false;
    const { value, origin } = instruction;
    if (value.kind === "constant") return !fitsIn(value.value, 4);
    return ON_DOUBLEWORDS.test(origin.text) || registersRead(instruction).some((name) => wide.has(name));
  };
  for (let size = -1; size < wide.size;) {
    size = wide.size;
    for (const instruction of code) {
      // What is stored as a doubleword is one.
      const stored = "address" in instruction && "value" in instruction ? instruction.value : undefined;
      const name = stored?.kind === "register" ? stored.name : targetOf(instruction);
      if (name !== undefined && !wide.has(name) && widens(instruction)) wide.add(name);
    }
  }
  return wide;
}
