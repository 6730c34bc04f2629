import { holdTheSame } from "../../../litmus/types.js";
import { addressValue, locationOf, type Value } from "../../../program/value.js";
import { addressesIn } from "../../expressions.js";
import type { Token } from "../preprocess/tokens.js";
import type { CodeBuilder } from "./code.js";
import { expressionsOf } from "./steps.js";
import { cellsOf, representation, sizeOf, type CType, type ScalarType } from "./types.js";
import type { Unit } from "./unit.js";

/** Beyond any real location. */
const FIRST_STAND_IN = 2 ** 24;
const MOST_BYTES_IN_REGISTERS = 512;

/**
 * Where a thread keeps its own objects. Each starts out in registers, under a stand-in address that only the lowering
 * sees. If that address ends up in the code, the object has escaped: the thread is lowered again with it in memory.
 */
export class Locals {
  private readonly registers = new Map<Value, { readonly name: string; readonly held: ScalarType }>();
  /** The key of each object that has a stand-in. */
  private readonly keys: string[] = [];

  constructor(
    private readonly unit: Unit,
    private readonly code: CodeBuilder,
    private readonly thread: number,
    private readonly escaped: ReadonlySet<string>,
  ) {}

  /** `key` is the same each time that the thread is lowered. A scalar may ask for its `register`. */
  allocate(key: string, name: string, type: CType, at: Token, register?: string): Value {
    if (sizeOf(type, at) > MOST_BYTES_IN_REGISTERS || this.escaped.has(key)) {
      const address = this.inMemory(key, name);
      this.unit.setType(address, type, at);
      return address;
    }
    const location = FIRST_STAND_IN + this.keys.push(key) - 1;
    for (const { offset, type: held } of cellsOf(type, at))
      this.registers.set(addressValue(location, BigInt(offset)), {
        name: register ?? this.code.hidden(name),
        held,
      });
    return addressValue(location);
  }

  inMemory(key: string, name: string): Value {
    return this.unit.locationFor(`${this.thread}:${key}`, `P${this.thread}.${name}`);
  }

  /** The register that stands for the cell at an address, if there is one that holds this type. */
  registerAt(address: Value | undefined, type: ScalarType): string | undefined {
    const found = address === undefined ? undefined : this.registers.get(address);
    return found && holdTheSame(representation(found.held), representation(type)) ? found.name : undefined;
  }

  isStandIn(value: Value): boolean {
    return locationOf(value) >= FIRST_STAND_IN;
  }

  /** The keys of the objects whose stand-ins are in the code. */
  escaping(): string[] {
    const used = this.code.steps.flatMap(expressionsOf).flatMap(addressesIn);
    return used.flatMap((address) => this.keys[locationOf(address) - FIRST_STAND_IN] ?? []);
  }
}
