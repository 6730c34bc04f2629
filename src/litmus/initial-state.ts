import type { Layout } from "../program/layout.js";
import type { Thread } from "../program/program.js";
import {
  extend,
  formatValue,
  isAddress,
  locationOf,
  numberValue,
  signedPart,
  type Value,
  type Width,
} from "../program/value.js";
import { LIMITS } from "../text/limits.js";
import { plural } from "../text/words.js";
import {
  elementAddress,
  offsetAddress,
  readBracketedAddress,
  readConstant,
  readNumber,
  type AddressOf,
} from "./constants.js";
import type { Declarations, DialectReader, Reading, ValueType } from "./dialect.js";
import {
  readRegisterReference,
  threadNumberIn,
  threadOf,
  type RegisterReference,
} from "./register-reference.js";
import type { RegisterUses } from "./register-uses.js";
import type { Scanner } from "./scanner.js";
import { fitsIn, INT, readType } from "./types.js";

/** Gives a value once every location that the initial state sets has its index. */
type Initialiser = () => Value;

interface Entry {
  readonly offset: number;
  readonly type?: ValueType;
  readonly value?: Initialiser;
}

/** `P0;` could also declare a location, but not at the start of a line. */
function atFirstThread(scanner: Scanner): boolean {
  if (threadNumberIn(scanner.word) === undefined || !scanner.startsLine()) return false;
  return scanner.lookAhead(() => ["|", ";", "("].includes(scanner.word));
}

/** The braces before the program. Registers are only placed later, when the threads are known. */
export class InitialState implements Declarations {
  readonly memory = new Map<Value, Value>();
  readonly declaredWidths = new Map<Value, Width>();
  readonly declaredTypes = new Map<string, ValueType>();
  readonly arrayLengths = new Map<string, number>();
  readonly extents = new Map<number, number>();
  readonly layouts = new Map<number, Layout>();
  private readonly cells: (Entry & { readonly address: Value })[] = [];
  private readonly registers: (Entry & { readonly reference: RegisterReference })[] = [];

  /** Reads the initial state, if there is one. */
  constructor(
    private readonly reading: Reading,
    private readonly dialect: DialectReader,
    readonly directives: readonly number[],
  ) {
    const { scanner } = reading;
    if (!scanner.accept("{")) return;
    while (!scanner.accept("}")) {
      if (scanner.accept(";")) continue;
      if (atFirstThread(scanner)) throw scanner.missing('"}" at the end of the initial state');
      const type = readType(scanner);
      do this.readEntry(type);
      while (scanner.accept(",") && !scanner.is("}"));
      if (!scanner.is(";") && !scanner.is("}")) {
        throw scanner.startsLine() ? scanner.missing('";" or "}"') : scanner.expected('";" or "}"');
      }
    }
    scanner.accept(";");
    this.fillMemory();
  }

  get references(): RegisterReference[] {
    return this.registers.map(({ reference }) => reference);
  }

  private isReserved(name: string): boolean {
    return !!this.dialect.reservesRegisterNames && !!this.dialect.register(name.toLowerCase());
  }

  private readEntry(baseType: ValueType | undefined): void {
    const { scanner, locations } = this.reading;
    let type = baseType;
    while (scanner.accept("*")) type = { width: this.dialect.registerWidth, signed: true };
    const offset = scanner.start;
    const reference = readRegisterReference(scanner, this.dialect, (name) => this.isReserved(name));
    if (reference) {
      if (this.dialect.isSourceLanguage) {
        // herd needs `int *1:r0;` to print a local as a pointer. Here its declaration says so.
        if (type !== baseType && !scanner.is("=")) return;
        throw scanner.error(
          "a local variable gets its type and its first value where it is declared",
          offset,
        );
      }
      this.registers.push({ offset, reference, type, value: this.readInitialiser(type) });
      return;
    }
    const bracketed =
      type && !scanner.is("[") ? undefined : readBracketedAddress(scanner, locations.addressOf);
    if (bracketed === undefined && !scanner.isKind("name"))
      throw scanner.expected('a location, a register or "}"');
    const address = bracketed ?? readConstant(scanner, locations.addressOf);
    if (type && scanner.accept("[")) this.readArray(address, type);
    else this.addCell({ offset, address, type, value: this.readInitialiser(type) });
  }

  /** `int t[2] = {1, 2}`, from its length on. */
  private readArray(base: Value, type: ValueType): void {
    const { scanner, locations } = this.reading;
    const offset = scanner.start;
    const length = Number(readNumber(scanner));
    scanner.expect("]");
    const values: Initialiser[] = [];
    if (scanner.accept("=")) {
      scanner.expect("{");
      do {
        if (values.length === length) throw scanner.error(`this array has only ${plural(length, "element")}`);
        values.push(this.readValue());
      } while (scanner.accept(","));
      scanner.expect("}");
    }
    if (length > 0 && isAddress(base) && signedPart(base) === 0n) {
      const name = formatValue(base, locations.names);
      this.arrayLengths.set(name, Math.max(length, this.arrayLengths.get(name) ?? 0));
      this.extents.set(locationOf(base), this.arrayLengths.get(name)! * type.width);
    }
    for (let index = 0; index < length; index++) {
      const address = elementAddress(base, index, type.width);
      this.addCell({ offset, address, type, value: values[index] });
    }
  }

  private addCell(cell: (typeof this.cells)[number]): void {
    if (this.cells.push(cell) <= LIMITS.events) return;
    const problem = `the initial state has more than the limit of ${LIMITS.events} cells`;
    throw this.reading.scanner.error(problem, cell.offset);
  }

  private readInitialiser(type: ValueType | undefined): Initialiser | undefined {
    const { scanner } = this.reading;
    if (scanner.accept("=")) {
      if (!scanner.is("atomic_init") || !scanner.isFollowedBy("(")) return this.readValue();
      scanner.advance();
      scanner.advance();
      const value = this.readValue();
      scanner.expect(")");
      return value;
    }
    if (!type && !scanner.is(";") && !scanner.is("}")) throw scanner.expected('"="');
    return undefined;
  }

  private readValue(): Initialiser {
    const { scanner, locations } = this.reading;
    const { start } = scanner;
    let name: string | undefined;
    const noteName: AddressOf = (written) => {
      if (this.isReserved(written)) {
        throw scanner.error(
          `an initial value is a number or an address, and ${written} is a register`,
          start,
        );
      }
      name = written;
      return 0n;
    };
    const value = readConstant(scanner, noteName);
    if (scanner.is(":")) {
      const problem =
        "the address of a label is not supported as a value, and neither is jalr, which jumps to one";
      throw scanner.error(problem, start);
    }
    if (name === undefined) return () => value;
    const location = name;
    if (!scanner.accept("[")) return () => offsetAddress(locations.addressOf(location), numberValue(value));
    const index = signedPart(readNumber(scanner));
    scanner.expect("]");
    return () => {
      // As in C, a pointer may be just past the last element.
      if (index < 0n || index > (this.arrayLengths.get(location) ?? -1))
        throw scanner.error(`${location} has no element ${index}`, start);
      const base = offsetAddress(locations.addressOf(location), value);
      return elementAddress(base, index, this.declaredTypes.get(location)!.width);
    };
  }

  private fillMemory(): void {
    const values = new Map<Value, Entry>();
    const nameOf = (address: Value): string => formatValue(address, this.reading.locations.names);
    for (const cell of this.cells) {
      if (!cell.type) continue;
      this.declare(nameOf(cell.address), cell);
      this.declaredWidths.set(cell.address, cell.type.width);
    }
    for (const cell of this.cells) {
      if (cell.value) this.initialise(values, cell.address, cell, () => nameOf(cell.address));
    }
    for (const [address, entry] of values) {
      const type =
        this.declaredTypes.get(nameOf(address)) ?? (this.dialect.isSourceLanguage ? INT : undefined);
      const value = this.valueOf(entry, type);
      if (value !== 0n) this.memory.set(address, value);
    }
  }

  /** The threads with their initial registers. Records every register that is named in `uses`. */
  placeRegisters(uses: RegisterUses): Thread[] {
    const { scanner, locations } = this.reading;
    const { zeroRegister, stackPointer, registerWidth, wordExtension } = this.dialect;
    const entries = uses.threads.map(() => new Map<string, (typeof this.registers)[number]>());
    for (const entry of this.registers) {
      const thread = threadOf(scanner, entry.reference, uses);
      const { name } = entry.reference.register;
      const fullName = (): string => `${uses.threads[thread]!.number}:${name}`;
      uses.add(thread, name);
      if (entry.type) this.declare(fullName(), entry);
      if (entry.value) this.initialise(entries[thread]!, name, entry, fullName);
    }
    return uses.threads.map(({ number, code }, thread) => {
      const registers = new Map<string, Value>();
      for (const [name, entry] of entries[thread]!) {
        const width = entry.reference.register.part?.width ?? registerWidth;
        const declared = this.declaredTypes.get(`${number}:${name}`);
        const held = { width, signed: width === 4 && wordExtension === "sign" };
        const value = this.valueOf(entry, declared && declared.width < width ? declared : held);
        if (name === zeroRegister && value !== 0n) throw scanner.error(`${name} is always 0`, entry.offset);
        registers.set(name, value);
      }
      if (stackPointer && !registers.has(stackPointer) && uses.has(thread, stackPointer))
        registers.set(stackPointer, locations.addressOf(`P${number}.stack`));
      return { number, registers, code };
    });
  }

  private declare(name: string, { type, offset }: Entry): void {
    const earlier = this.declaredTypes.get(name);
    if (earlier && (earlier.width !== type!.width || earlier.signed !== type!.signed)) {
      throw this.reading.scanner.error(`${name} is already declared with another type`, offset);
    }
    this.declaredTypes.set(name, type!);
  }

  private initialise<Key, E extends Entry>(
    entries: Map<Key, E>,
    key: Key,
    entry: E,
    name: () => string,
  ): void {
    const earlier = entries.get(key);
    if (earlier && earlier.value!() !== entry.value!()) {
      throw this.reading.scanner.error(`${name()} already has another initial value`, entry.offset);
    }
    entries.set(key, entry);
  }

  private valueOf(entry: Entry, type: ValueType | undefined): Value {
    const value = entry.value!();
    if (!type || type.width === 8) return value;
    if (!fitsIn(value, type.width)) {
      const written = formatValue(value, this.reading.locations.names);
      throw this.reading.scanner.error(`${written} does not fit in ${8 * type.width} bits`, entry.offset);
    }
    return extend(value, type.width, type.signed)!;
  }
}
