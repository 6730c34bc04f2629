import { readConstant, readNumber, startsNumber } from "../../litmus/constants.js";
import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { binary, constant, type Expression } from "../../program/expression.js";
import { isAddress, type Value, type Width } from "../../program/value.js";
import { cut, folded, plus } from "../expressions.js";
import { lowBits, type RegisterFile, type RegisterOperand } from "./registers.js";

export interface MemoryOperand {
  readonly kind: "memory";
  readonly address: Expression;
  /** From Intel's `byte ptr` and the like. */
  readonly width?: Width;
}

export type Destination = RegisterOperand | MemoryOperand;
export type Operand = Destination | { readonly kind: "immediate"; readonly value: Value };

export type ReadOperand = (reading: Reading, registers: RegisterFile) => Operand;

/** A summand of an address. */
interface Term {
  readonly value: Expression;
  /** That of its register, if it has one. */
  readonly width?: Width;
  readonly isScaled?: boolean;
}

const NOT_INTEL = `X86_64 is in AT&T's notation, as in "movq $1,(x)"; for Intel's, start the file with X86`;

/** `$1`, `$x`, `%rax`, `(x)`, `x(%rip)` or `8(%rax,%rbx,4)`. */
export const readAttOperand: ReadOperand = ({ scanner, locations, warnings }, registers) => {
  const readValue = (): Value => {
    if (scanner.isFollowedBy("ptr")) throw scanner.error(NOT_INTEL);
    if (registers.has(scanner.word) && locations.find(scanner.text) === undefined) {
      throw scanner.error(`a register takes a "%" in this dialect: write "%${scanner.word}"`);
    }
    return readConstant(scanner, locations.addressOf);
  };
  if (scanner.is("[")) throw scanner.error(NOT_INTEL);
  if (scanner.accept("$")) return { kind: "immediate", value: readValue() };
  if (scanner.is("%")) return readPrefixedRegister(scanner, registers);
  const terms: Term[] = [];
  const { start } = scanner;
  if (scanner.isKind("name") || startsNumber(scanner)) {
    const isNumber = startsNumber(scanner);
    const value = readValue();
    terms.push({ value: constant(value) });
    if (!scanner.is("(")) {
      if (!isNumber) return memoryAt(terms);
      const message =
        'as in herd, this is a number, where an assembler takes it for an address; write a "$" before it';
      warnings.push({ message, place: scanner.source.placeOf(start) });
      return { kind: "immediate", value };
    }
  }
  if (!scanner.accept("(")) throw scanner.expected('an operand such as "$1", "%rax" or "(x)"');
  if (scanner.is("%") && scanner.isFollowedBy("rip") && terms.length > 0) {
    scanner.advance();
    scanner.advance();
  } else if (scanner.is("%")) terms.push(addressPart(readPrefixedRegister(scanner, registers)));
  else if (!scanner.is(",")) terms.push({ value: constant(readValue()) });
  if (scanner.accept(",")) {
    const index = addressPart(readPrefixedRegister(scanner, registers));
    terms.push(scanner.accept(",") ? readScaled(scanner, index) : index);
  }
  scanner.expect(")");
  return memoryAt(terms);
};

function readPrefixedRegister(scanner: Scanner, registers: RegisterFile): RegisterOperand {
  scanner.expect("%");
  const found = registers.get(scanner.word);
  if (!found) throw scanner.expected("a register", registers.keys());
  scanner.advance();
  return found;
}

const POINTER_SIZES: ReadonlyMap<string, Width> = new Map([
  ["byte", 1],
  ["word", 2],
  ["dword", 4],
]);

/** `1`, `$1`, `$x`, `EAX`, `[x]` or `byte ptr [x+EAX*4+8]`. */
export const readIntelOperand: ReadOperand = (reading, registers) => {
  const { scanner, locations } = reading;
  const found = registers.get(scanner.word);
  if (found) {
    scanner.advance();
    return found;
  }
  const isKnownLocation = scanner.isKind("name") && locations.find(scanner.text) !== undefined;
  if (isKnownLocation) {
    const { text, start } = scanner;
    const message = `this is the address of ${text}, as in NASM; write "[${text}]" for its value, or "$${text}" for the address`;
    reading.warnings.push({ message, place: scanner.source.placeOf(start) });
  }
  if (scanner.accept("$") || startsNumber(scanner) || isKnownLocation) {
    return { kind: "immediate", value: readConstant(scanner, locations.addressOf) };
  }
  const width = POINTER_SIZES.get(scanner.word);
  if (width) {
    scanner.advance();
    scanner.accept("ptr");
  }
  if (scanner.is("%"))
    throw scanner.error("X86 is in Intel's notation; for AT&T's, start the file with X86_64");
  // herd also takes `(EAX)`.
  const closing = scanner.is("(") ? ")" : "]";
  if (!scanner.accept("[") && !scanner.accept("("))
    throw scanner.expected('an operand such as "$1", "EAX" or "[x]"', upperCase(registers));
  const terms = [readIntelTerm(reading, registers)];
  while (scanner.is("-") || scanner.accept("+")) {
    scanner.checkNesting(terms.length);
    terms.push(readIntelTerm(reading, registers));
  }
  scanner.expect(closing);
  return { ...memoryAt(terms), width };
};

function upperCase(registers: RegisterFile): string[] {
  return Array.from(registers.keys(), (name) => name.toUpperCase());
}

function readIntelTerm({ scanner, locations }: Reading, registers: RegisterFile): Term {
  if (startsNumber(scanner)) return { value: constant(readNumber(scanner)) };
  const found = locations.find(scanner.text) === undefined ? registers.get(scanner.word) : undefined;
  const name = scanner.name("a location, a register or a number");
  if (!found) return { value: constant(locations.addressOf(name)) };
  return scanner.accept("*") ? readScaled(scanner, addressPart(found)) : addressPart(found);
}

function addressPart(part: RegisterOperand): Term {
  const { width } = part;
  return { value: width === 4 && part.holdsSigned ? lowBits(part) : cut(lowBits(part), width, true), width };
}

function readScaled(scanner: Scanner, index: Term): Term {
  if (!["1", "2", "4", "8"].includes(scanner.word)) throw scanner.expected("a scale of 1, 2, 4 or 8");
  const scale = readNumber(scanner);
  return scale === 1n
    ? index
    : { ...index, value: binary("mul", index.value, constant(scale)), isScaled: true };
}

function memoryAt(terms: readonly Term[]): MemoryOperand {
  const widths = terms.flatMap(({ width }) => width ?? []);
  const wraps = widths.length > 0 && widths.every((width) => width === 4);
  return { kind: "memory", address: wraps ? sumIn32Bits(terms) : sumOf(terms) };
}

/** A cut leaves a location's address as it is, so the offset from the term that may hold one is cut by itself. */
function sumIn32Bits(terms: readonly Term[]): Expression {
  const base =
    terms.find(({ value }) => value.kind === "constant" && isAddress(value.value)) ??
    terms.find(({ width, isScaled }) => width && !isScaled);
  const others = terms.filter((term) => term !== base);
  if (!base || others.length === 0) return cut(sumOf(terms), 4, false);
  return cut(binary("add", base.value, cut(sumOf(others), 4, true)), 4, false);
}

function sumOf(terms: readonly Term[]): Expression {
  return terms.map(({ value }) => value).reduce((sum, term) => folded(plus(sum, term)));
}
