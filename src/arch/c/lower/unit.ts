import type { Locations } from "../../../litmus/constants.js";
import type { Layout } from "../../../program/layout.js";
import { addressValue, isAddress, locationOf, numberValue, type Value } from "../../../program/value.js";
import { cached } from "../../../text/cached.js";
import type { Warning } from "../../../text/errors.js";
import type { FunctionDefinition } from "../parse/syntax.js";
import { placeOf, type Token } from "../preprocess/tokens.js";
import { Punning } from "./punning.js";
import { Scope } from "./scopes.js";
import { standardScope } from "./standard-names.js";
import { layoutOf, sizeOf, type CType } from "./types.js";

/** A function's address is a number: it is only ever compared, or handed to `pthread_create`. */
const FIRST_FUNCTION = 0x400000n;

/** What the threads of one file share. */
export class Unit {
  readonly standard = standardScope();
  readonly globals = new Scope(this.standard);
  /** By location. */
  readonly layouts = new Map<number, Layout>();
  readonly extents = new Map<number, number>();
  /** The locations that are declared `const`. */
  readonly constants = new Set<number>();
  /** The addresses of the static objects that have had an initialiser. */
  readonly initialised = new Set<Value>();
  readonly punning = new Punning(this);
  /** Some code that a thread may reach has an assertion, though its value may be known. */
  asserts = false;
  private readonly functions: FunctionDefinition[] = [];
  private readonly made = new Map<string, Value>();
  private readonly ids = new Map<object, number>();
  private readonly warned = new Set<string>();

  constructor(
    /** In a litmus file, a plain access is non-atomic, and an `int` may hold a pointer. */
    readonly isLitmus: boolean,
    readonly locations: Locations,
    readonly memory: Map<Value, Value>,
    readonly warnings: Warning[],
    /** Each load is extended as its type says, because the cell may hold the value with the other sign. */
    readonly extendsLoads: boolean = false,
  ) {}

  /** Each warning is given once. */
  warn(message: string, at: Token): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.warnings.push({ message, place: placeOf(at) });
  }

  /** Tells the nodes of the tree apart. */
  idOf(node: object): number {
    return cached(this.ids, node, () => this.ids.size);
  }

  /** The location for `key`, which is new the first time. Its name is `name` unless that is taken. */
  locationFor(key: string, name: string): Value {
    let address = this.made.get(key);
    if (address === undefined) {
      let free = name;
      for (let copy = 2; this.locations.find(free) !== undefined; copy++) free = `${name}.${copy}`;
      this.made.set(key, (address = this.locations.addressOf(free)));
    }
    return address;
  }

  setType(address: Value, type: CType, at: Token): void {
    this.layouts.set(locationOf(address), layoutOf(type, at));
    this.extents.set(locationOf(address), sizeOf(type, at));
  }

  /** Whether a value is an address that lies inside its location, as far as that has a size. */
  holds(address: Value): boolean {
    return isAddress(address) && numberValue(address) < (this.extents.get(locationOf(address)) ?? Infinity);
  }

  /** `cells` are by offset. */
  setInitial(address: Value, cells: ReadonlyMap<number, Value>): void {
    for (const [offset, value] of cells)
      if (value !== 0n) this.memory.set(addressValue(locationOf(address), BigInt(offset)), value);
  }

  /** The function of this name, if the file defines one. */
  definitionOf(name: string): FunctionDefinition | undefined {
    const entity = this.globals.own(name);
    return entity?.kind === "function" ? entity.definition : undefined;
  }

  addressOfFunction(definition: FunctionDefinition): Value {
    if (!this.functions.includes(definition)) this.functions.push(definition);
    return FIRST_FUNCTION + BigInt(this.functions.indexOf(definition));
  }

  functionAt(address: Value): FunctionDefinition | undefined {
    return this.functions[Number(address - FIRST_FUNCTION)];
  }
}
