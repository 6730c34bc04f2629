import type { RegisterName } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { register, type Expression } from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import { folded, signedWord } from "../expressions.js";
import { leading, NO_CALLS, NO_VECTORS, refusalOf } from "../instruction-set.js";

export const [STACK_POINTER, LINK_REGISTER] = ["SP", "LR"];

const NAMES = [...Array.from({ length: 13 }, (_, rank) => `R${rank}`), STACK_POINTER, LINK_REGISTER];
const ALIASES = { sb: 9, sl: 10, fp: 11, ip: 12, r13: 13, r14: 14 };

const REGISTERS: ReadonlyMap<string, RegisterName> = new Map(
  [...NAMES.map((name, rank) => [name.toLowerCase(), rank] as const), ...Object.entries(ALIASES)].map(
    ([spelling, rank]) => [spelling, { name: NAMES[rank]!, rank }],
  ),
);

export const REGISTER_SPELLINGS: readonly string[] = [...REGISTERS.keys()].map((name) => name.toUpperCase());

/** A name that starts with `%` is one of herd's symbolic registers, of which there are any number. */
export function armRegister(spelling: string): RegisterName | undefined {
  return /^%\w/.test(spelling) ? { name: spelling, rank: NAMES.length } : REGISTERS.get(spelling);
}

export function readRegister(scanner: Scanner): string {
  const found = armRegister(scanner.accept("%") ? `%${scanner.word}` : scanner.word);
  if (!found) {
    const refusal = refusalOf(scanner, [
      [/^(pc|r15)$/, NO_CALLS],
      [/^[sdq]\d+$/, NO_VECTORS],
    ]);
    throw refusal ?? scanner.expected("a register", REGISTER_SPELLINGS);
  }
  scanner.advance();
  return found.name;
}

/** A register that another operand follows. */
export function readLeading(scanner: Scanner): string {
  return leading(scanner, readRegister);
}

export function readSource(scanner: Scanner): Expression {
  return register(readRegister(scanner));
}

export function readLeadingSource(scanner: Scanner): Expression {
  return register(readLeading(scanner));
}

/** The register that follows another in a pair. */
export function nextRegister(name: string): string | undefined {
  return NAMES.includes(name) ? NAMES[NAMES.indexOf(name) + 1] : undefined;
}

/** `{R0,R2-R4}`, in ascending order. Only the list of a load may end in `PC`. */
export function readRegisterList(scanner: Scanner, isLoad: boolean): { names: string[]; hasPc: boolean } {
  const names = new Set<string>();
  let hasPc: boolean;
  scanner.expect("{");
  do {
    if ((hasPc = isLoad && scanner.accept("pc"))) break;
    const { start } = scanner;
    const first = NAMES.indexOf(readRegister(scanner));
    const last = scanner.accept("-") ? NAMES.indexOf(readRegister(scanner)) : first;
    if (first < 0 || last < first)
      throw scanner.error("expected a numbered register, or a rising range of them", start);
    for (const name of NAMES.slice(first, last + 1)) names.add(name);
  } while (scanner.accept(","));
  scanner.expect("}");
  return { names: NAMES.filter((name) => names.has(name)), hasPc };
}

/** A register holds its 32 bits sign-extended, so that a negative offset leads backwards from an address. */
export function fitted(value: Expression): Expression {
  return folded(signedWord(value));
}

export function write(target: string, value: Expression): Operation {
  return { kind: "assign", target, value: fitted(value) };
}
