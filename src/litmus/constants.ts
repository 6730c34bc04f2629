import { addressValue, numberValue, type Value, type Width } from "../program/value.js";
import type { Scanner } from "./scanner.js";

/** Gives the address for a location's name, which was written at `offset`. */
export type AddressOf = (name: string, offset: number) => Value;

/** The names of a test's locations, in the order in which they are met. */
export class Locations {
  readonly names: string[] = [];
  private readonly addresses = new Map<string, Value>();

  constructor(names: readonly string[] = []) {
    for (const name of names) this.addressOf(name);
  }

  find(name: string): Value | undefined {
    return this.addresses.get(name);
  }

  /** Adds the name if it is new. */
  readonly addressOf = (name: string): Value => {
    let address = this.addresses.get(name);
    if (address === undefined) this.addresses.set(name, (address = addressValue(this.names.push(name) - 1)));
    return address;
  };
}

export function startsNumber(scanner: Scanner): boolean {
  return scanner.isKind("number") || scanner.is("-") || scanner.is("+");
}

/** Decimal, `0x` or `0b`, with an optional sign. */
export function readNumber(scanner: Scanner): Value {
  const { start } = scanner;
  const negative = scanner.accept("-");
  if (!negative) scanner.accept("+");
  if (!scanner.isKind("number")) throw scanner.expected("a number");
  if (!/^(\d+|0x[\da-f]+|0b[01]+)$/.test(scanner.word))
    throw scanner.error(`"${scanner.text}" is not a number`);
  const size = BigInt(scanner.word);
  if (negative ? size > 2n ** 63n : size >= 2n ** 64n) {
    throw scanner.error(`${negative ? "-" : ""}${scanner.text} does not fit in 64 bits`, start);
  }
  scanner.advance();
  return negative ? numberValue(-size) : size;
}

/** An address moved by a number of bytes. */
export function offsetAddress(address: Value, bytes: bigint): Value {
  return address - numberValue(address) + numberValue(address + bytes);
}

export function elementAddress(base: Value, index: number | bigint, width: Width): Value {
  return offsetAddress(base, BigInt(index) * BigInt(width));
}

/** A number, or an address such as `a`, `&a` or `a+100`. */
export function readConstant(scanner: Scanner, addressOf: AddressOf): Value {
  if (startsNumber(scanner)) return readNumber(scanner);
  scanner.accept("&");
  const { start } = scanner;
  return readOffset(scanner, addressOf(scanner.name("a number or the name of a location"), start));
}

/** Moves the address by the `+100` that follows it, if any does. */
export function readOffset(scanner: Scanner, address: Value): Value {
  return scanner.is("+") || scanner.is("-") ? offsetAddress(address, readNumber(scanner)) : address;
}

/** Reads `[a+100]` or the paper's `m[a+100]`, if one comes next, and gives its address. */
export function readBracketedAddress(scanner: Scanner, addressOf: AddressOf): Value | undefined {
  if (scanner.is("m") && scanner.isFollowedBy("[")) scanner.advance();
  if (!scanner.accept("[")) return undefined;
  const address = readConstant(scanner, addressOf);
  scanner.expect("]");
  return address;
}
