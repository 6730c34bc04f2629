import { listedName, type Observable } from "../program/condition.js";
import { formatValue, locationOf, signedPart, type Value } from "../program/value.js";
import { suggestion } from "../text/suggest.js";
import {
  elementAddress,
  readBracketedAddress,
  readConstant,
  readNumber,
  readOffset,
  type AddressOf,
} from "./constants.js";
import type { DeclaredProgram, DialectReader, Reading, ValueType } from "./dialect.js";
import { StoreWidths, wideRegisters } from "./observed-types.js";
import { readPart, type NamedPart } from "./parts.js";
import { readRegisterReference, threadOf, type RegisterReference } from "./register-reference.js";
import type { RegisterUses } from "./register-uses.js";
import { INT, typeInSource } from "./types.js";

/** Each hint searches all names, which would be quadratic for a file full of unknown ones. */
const WARNINGS_WITH_HINTS = 10;

type Subject = Pick<DeclaredProgram, "threads" | "memory" | "declaredTypes" | "arrayLengths" | "layouts">;

/** What one name stands for: a register, a cell, or each element of an array. */
export type Variable = readonly Observable[];

/** Reads the names in a condition, and resolves them against a program. */
export class Observables {
  private readonly byName = new Map<string, Observable>();
  private readonly arrays = new Map<string, Variable>();
  private readonly wide: (Set<string> | undefined)[] = [];
  private storeWidths: StoreWidths | undefined;

  constructor(
    readonly reading: Reading,
    readonly dialect: DialectReader,
    private readonly subject: Subject,
    private readonly uses: RegisterUses,
  ) {}

  /** A register, a cell or an array, in any spelling. */
  read(): Variable {
    const { scanner } = this.reading;
    const explicit = this.readExplicit();
    if (explicit) return explicit;
    if (!scanner.isKind("name")) throw scanner.expected("a register or a location");
    const { start } = scanner;
    const part = this.readPart();
    if (part) throw scanner.error(`${part.name} is a whole ${part.layout.kind}; name one cell of it`, start);
    return this.variableAt(this.readConstant());
  }

  /** Reads a variable only if its spelling cannot be that of an address. */
  readExplicit(): Variable | undefined {
    const { scanner } = this.reading;
    const isDereferenced = scanner.accept("*");
    const { start } = scanner;
    const part = this.readPart();
    if (part?.layout.kind === "scalar") return [this.cell(part.address, part.name)];
    if (part) return void scanner.seek(start);
    const reference = readRegisterReference(scanner, this.dialect, this.isBareRegister);
    if (reference) return [this.register(reference)];
    if (this.atElement()) {
      const { address, name } = this.readElement();
      return [this.cell(address, name)];
    }
    const isPapersCell = scanner.is("m");
    const address = readBracketedAddress(scanner, this.addressOf);
    if (address === undefined) return isDereferenced ? this.variableAt(this.readConstant()) : undefined;
    const variable = this.variableAt(address);
    return isPapersCell ? this.firstCell(variable) : variable;
  }

  private readonly isBareRegister = (name: string): boolean => {
    const { scanner, locations } = this.reading;
    const { isSourceLanguage, hasNamedRegisters } = this.dialect;
    if (locations.find(name) !== undefined) return false;
    if (!isSourceLanguage && this.dialect.register(name.toLowerCase())) return true;
    // `m[a]` is a cell, even if some register is named m.
    if (!(isSourceLanguage || hasNamedRegisters) || scanner.isFollowedBy("[")) return false;
    return this.uses.threadsWith(name).length > 0;
  };

  /** A number or an address, which may be that of an element: `&t[1]`. */
  readConstant(): Value {
    const { scanner } = this.reading;
    if (scanner.is("&") && scanner.lookAhead(() => scanner.isKind("name"))) scanner.advance();
    const part = this.readPart();
    if (part) return readOffset(scanner, part.address);
    return this.atElement() ? this.readElement().address : readConstant(scanner, this.addressOf);
  }

  private readonly addressOf: AddressOf = (name, offset) => {
    const { scanner, locations } = this.reading;
    const address = locations.find(name);
    if (address !== undefined) return address;
    const hint = suggestion(name, locations.names) || suggestion(name, this.uses.allNames());
    const { namingRule } = this.dialect;
    if (namingRule)
      throw scanner.error(`no variable "${name}" can be named here: ${namingRule}${hint}`, offset);
    throw scanner.error(`neither the program nor the initial state mentions "${name}"${hint}`, offset);
  };

  /** An array of the initial state is read as in the other dialects. */
  private readPart(): NamedPart | undefined {
    const { layouts, arrayLengths } = this.subject;
    return layouts && !arrayLengths?.has(this.reading.scanner.text)
      ? readPart(this.reading, layouts)
      : undefined;
  }

  private atElement(): boolean {
    const { scanner } = this.reading;
    if (!scanner.isKind("name") || !this.subject.declaredTypes?.has(scanner.text)) return false;
    return scanner.lookAhead(() => scanner.accept("[") && scanner.isKind("number"));
  }

  /** `t[1]`. */
  private readElement(): { address: Value; name: string } {
    const { scanner, locations } = this.reading;
    const { start, text } = scanner;
    const types = this.subject.declaredTypes!;
    const base = readConstant(scanner, this.addressOf);
    scanner.expect("[");
    const index = readNumber(scanner);
    scanner.expect("]");
    const address = elementAddress(base, index, types.get(text)!.width);
    if (!types.has(formatValue(address, locations.names))) {
      throw scanner.error(`${text} has no element ${index}`, start);
    }
    return { address, name: `${text}[${index}]` };
  }

  /** The cell at an address, or the array that starts there. */
  variableAt(address: Value): Variable {
    const name = formatValue(address, this.reading.locations.names);
    const length = this.subject.arrayLengths?.get(name);
    if (length === undefined) return [this.cell(address)];
    let elements = this.arrays.get(name);
    if (!elements) {
      const { width } = this.subject.declaredTypes!.get(name)!;
      elements = Array.from({ length }, (_, index) => ({
        ...this.cell(elementAddress(address, index, width), length === 1 ? name : `${name}[${index}]`),
        array: { name, length },
      }));
      this.arrays.set(name, elements);
    }
    return elements;
  }

  /** An array's first element, named by itself. Any other variable stays as it is. */
  firstCell(variable: Variable): Variable {
    return variable.length === 1 ? variable : [this.byName.get(variable[0]!.name)!];
  }

  private cell(address: Value, spelling?: string): Observable {
    const { threads, memory, declaredTypes } = this.subject;
    const cellName = formatValue(address, this.reading.locations.names);
    const name = spelling ?? cellName;
    const known = this.byName.get(name);
    if (known) return known;
    this.storeWidths ??= new StoreWidths(this.dialect.wordExtension ? threads : []);
    const declared = this.dialect.isSourceLanguage
      ? typeInSource(this.subject.layouts, address)
      : declaredTypes?.get(cellName);
    const type = this.storeWidths.typeOf(address, memory.get(address) ?? 0n, declared);
    return this.remember({ kind: "memory", name, address }, type);
  }

  private register(reference: RegisterReference): Observable {
    const thread = threadOf(this.reading.scanner, reference, this.uses);
    const { name: register, part } = reference.register;
    const { number } = this.subject.threads[thread]!;
    const name = `${number}:${register}`;
    let whole = this.byName.get(name);
    if (!whole) {
      this.checkMentioned(thread, reference);
      const type = this.subject.declaredTypes?.get(name) ?? this.undeclaredType(thread, register);
      whole = this.remember({ kind: "register", name, thread, register }, type);
    }
    if (!part || part.width === whole.type?.width) return whole;
    const type = { width: part.width, signed: part.width === 4 };
    return { kind: "register", name: `${number}:${part.name}`, thread, register, type };
  }

  private checkMentioned(thread: number, { register: { name }, offset }: RegisterReference): void {
    if (name === this.dialect.zeroRegister || this.uses.has(thread, name)) return;
    const { scanner, warnings } = this.reading;
    const { namingRule } = this.dialect;
    const owner = `P${this.subject.threads[thread]!.number}`;
    const problem = namingRule
      ? `no local "${name}" of ${owner} can be named here: ${namingRule}`
      : `neither ${owner} nor its initial state mentions ${name}`;
    if (!this.dialect.allowsUnusedRegisters)
      throw scanner.error(problem + this.hintFor(thread, name), offset);
    const hint = warnings.length < WARNINGS_WITH_HINTS ? this.hintFor(thread, name) : "";
    warnings.push({ message: `${problem}, so it is 0${hint}`, place: scanner.source.placeOf(offset) });
  }

  private hintFor(thread: number, register: string): string {
    const [owner] = this.uses.threadsWith(register);
    if (owner === undefined) return suggestion(register, this.uses.namesIn(thread));
    return `; did you mean "${this.subject.threads[owner]!.number}:${register}"?`;
  }

  private undeclaredType(thread: number, register: string): ValueType | undefined {
    if (this.dialect.registerWidth === 4) return INT;
    if (!this.dialect.wordExtension) return undefined;
    const findWide = this.dialect.wideRegisters ?? wideRegisters;
    const wide = (this.wide[thread] ??= findWide(this.subject.threads[thread]!, this.dialect));
    return wide.has(register) ? undefined : INT;
  }

  private remember(untyped: Observable, type: ValueType | undefined): Observable {
    const observable = type ? { type, ...untyped } : untyped;
    this.byName.set(observable.name, observable);
    return observable;
  }

  /** Each name once, in herd's order: registers by thread and number, then memory by name, then single elements. */
  ordered(observables: readonly Observable[]): Observable[] {
    const { names } = this.reading.locations;
    const isSingleElement = (cell: Observable): boolean => listedName(cell).endsWith("]");
    const keyOf = (observable: Observable): readonly (number | bigint | string)[] =>
      observable.kind === "register"
        ? [
            0,
            this.subject.threads[observable.thread]!.number,
            this.dialect.register(observable.register.toLowerCase())?.rank ?? Infinity,
            observable.name,
          ]
        : [
            isSingleElement(observable) ? 2 : 1,
            names[locationOf(observable.address)] ?? "",
            signedPart(observable.address),
            observable.name,
          ];
    const distinct = new Map<string, Observable>();
    for (const observable of observables)
      distinct.set(`${listedName(observable)} ${observable.name}`, observable);
    return Array.from(distinct.values(), (observable) => ({ observable, key: keyOf(observable) }))
      .sort((first, second) => {
        const differs = first.key.findIndex((part, index) => part !== second.key[index]);
        return first.key[differs]! < second.key[differs]! ? -1 : 1;
      })
      .map(({ observable }) => observable);
  }
}
