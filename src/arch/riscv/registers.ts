import type { RegisterName } from "../../litmus/dialect.js";

const ABI_NAMES = `zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7
  s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6`.split(/\s+/);

const REGISTERS: ReadonlyMap<string, RegisterName> = new Map([
  ...ABI_NAMES.flatMap((abiName, rank) => {
    const register = { name: `x${rank}`, rank };
    return [[register.name, register] as const, [abiName, register] as const];
  }),
  ["fp", { name: "x8", rank: 8 }],
]);

export const REGISTER_SPELLINGS: readonly string[] = [...REGISTERS.keys()];

/** A name that starts with `%` is one of herd's symbolic registers, of which there are any number. */
export function riscvRegister(spelling: string): RegisterName | undefined {
  return /^%\w/.test(spelling) ? { name: spelling, rank: ABI_NAMES.length } : REGISTERS.get(spelling);
}
