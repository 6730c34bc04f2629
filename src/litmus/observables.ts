import type { Observable } from "../program/condition.js";
import { formatValue, locationOf, signedPart, type Value } from "../program/value.js";
import { suggestion } from "../text/suggest.js";
import {
  offsetAddress,
  readBracketedAddress,
  readConstant,
  readNumber,
  type AddressOf,
} from "./constants.js";
import type { DeclaredProgram, DialectReader, Reading, ValueType } from "./dialect.js";
import { StoreWidths, wideRegisters } from "./observed-types.js";
import { readRegisterReference, threadOf, type RegisterReference } from "./register-reference.js";
import type { RegisterUses } from "./register-uses.js";
import { INT } from "./types.js";

/** Each hint searches all names, which would be quadratic for a file full of unknown ones. */
const WARNINGS_WITH_HINTS = 10;

type Subject = Pick<DeclaredProgram, "threads" | "memory" | "declaredTypes">;

/** Reads the names in a condition, and resolves them against a program. */
export class Observables {
  private readonly byName = new Map<string, Observable>();
  private readonly wide: (Set<string> | undefined)[] = [];
  private storeWidths: StoreWidths | undefined;

  constructor(
    readonly reading: Reading,
    private readonly dialect: DialectReader,
    private readonly subject: Subject,
    private readonly uses: RegisterUses,
  ) {}

  /** A register or a cell, in any spelling. */
  read(): Observable {
    const { scanner } = this.reading;
    const explicit = this.readExplicit();
    if (explicit) return explicit;
    if (!scanner.isKind("name")) throw scanner.expected("a register or a location");
    return this.cell(this.readConstant());
  }

  /** Reads an observable only if its spelling cannot be that of an address. */
  readExplicit(): Observable | undefined {
    const { scanner, locations } = this.reading;
    const isBareRegister = (name: string): boolean =>
      locations.find(name) === undefined &&
      (!this.dialect.isSourceLanguage || this.uses.threadsWith(name).length > 0);
    const reference = readRegisterReference(scanner, this.dialect, isBareRegister);
    if (reference) return this.register(reference);
    const elementType = scanner.isKind("name") ? this.subject.declaredTypes?.get(scanner.text) : undefined;
    const isIndex = (): boolean => scanner.accept("[") && scanner.isKind("number");
    if (elementType && scanner.lookAhead(isIndex)) return this.readElement(elementType);
    const address = readBracketedAddress(scanner, this.addressOf);
    return address === undefined ? undefined : this.cell(address);
  }

  readConstant(): Value {
    return readConstant(this.reading.scanner, this.addressOf);
  }

  private readonly addressOf: AddressOf = (name, offset) => {
    const { scanner, locations } = this.reading;
    const address = locations.find(name);
    if (address !== undefined) return address;
    const hint = suggestion(name, locations.names) || suggestion(name, this.uses.allNames());
    throw scanner.error(`neither the program nor the initial state mentions "${name}"${hint}`, offset);
  };

  /** `t[1]`. */
  private readElement({ width }: ValueType): Observable {
    const { scanner, locations } = this.reading;
    const { start, text } = scanner;
    const base = this.readConstant();
    scanner.expect("[");
    const index = readNumber(scanner);
    scanner.expect("]");
    const address = offsetAddress(base, index * BigInt(width));
    if (!this.subject.declaredTypes?.has(formatValue(address, locations.names))) {
      throw scanner.error(`${text} has no element ${index}`, start);
    }
    return this.cell(address, `${text}[${index}]`);
  }

  cell(address: Value, spelling?: string): Observable {
    const { threads, memory, declaredTypes } = this.subject;
    const cellName = formatValue(address, this.reading.locations.names);
    const name = spelling ?? cellName;
    const known = this.byName.get(name);
    if (known) return known;
    this.storeWidths ??= new StoreWidths(this.dialect.wordExtension ? threads : []);
    const declared = this.dialect.isSourceLanguage ? INT : declaredTypes?.get(cellName);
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
    const problem = `neither P${this.subject.threads[thread]!.number} nor its initial state mentions ${name}`;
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
    const wide = (this.wide[thread] ??= wideRegisters(this.subject.threads[thread]!, this.dialect));
    return wide.has(register) ? undefined : INT;
  }

  private remember(untyped: Observable, type: ValueType | undefined): Observable {
    const observable = type ? { ...untyped, type } : untyped;
    this.byName.set(observable.name, observable);
    return observable;
  }

  /** Each name once, in herd's order: registers by thread and number, then memory by name. */
  ordered(observables: readonly Observable[]): Observable[] {
    const { names } = this.reading.locations;
    const keyOf = (observable: Observable): readonly (number | bigint | string)[] =>
      observable.kind === "register"
        ? [
            0,
            this.subject.threads[observable.thread]!.number,
            this.dialect.register(observable.register.toLowerCase())?.rank ?? Infinity,
            observable.name,
          ]
        : [1, names[locationOf(observable.address)] ?? "", signedPart(observable.address), observable.name];
    const distinct = new Map<string, Observable>();
    for (const observable of observables) distinct.set(observable.name, observable);
    return Array.from(distinct.values(), (observable) => ({ observable, key: keyOf(observable) }))
      .sort((first, second) => {
        const differs = first.key.findIndex((part, index) => part !== second.key[index]);
        return first.key[differs]! < second.key[differs]! ? -1 : 1;
      })
      .map(({ observable }) => observable);
  }
}
