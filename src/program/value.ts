/**
 * A 64-bit number, or an address. The low 64 bits hold the number or the offset; the bits above hold the
 * location's index plus one. So no number equals an address, and no offset leads from one name to another.
 */
export type Value = bigint;

/** The size of an access, in bytes. */
export type Width = 1 | 2 | 4 | 8;

const BITS = 64n;
const FIRST_ADDRESS = 1n << BITS;

/** Wraps an integer to 64 bits. */
export function numberValue(integer: bigint | number): Value {
  return BigInt.asUintN(64, BigInt(integer));
}

/** `location` indexes `Program.locations`. */
export function addressValue(location: number, offset: bigint = 0n): Value {
  return (BigInt(location + 1) << BITS) | numberValue(offset);
}

export function isAddress(value: Value): boolean {
  return value >= FIRST_ADDRESS;
}

/** The index of an address's location, or -1 for a number. */
export function locationOf(value: Value): number {
  return Number(value >> BITS) - 1;
}

/** A number, or an address's offset, read as signed. */
export function signedPart(value: Value): bigint {
  return BigInt.asIntN(64, value);
}

/** Keeps the low `width` bytes and extends them. An address fits in four bytes, and is lost in fewer. */
export function extend(value: Value, width: Width, signed: boolean): Value | undefined {
  if (isAddress(value)) return width >= 4 ? value : undefined;
  return signed ? numberValue(BigInt.asIntN(8 * width, value)) : BigInt.asUintN(8 * width, value);
}

/** `-1`, `a` or `a+100`. */
export function formatValue(value: Value, locations: readonly string[], signed: boolean = true): string {
  if (!isAddress(value)) return String(signed ? signedPart(value) : value);
  const offset = signedPart(value);
  return `${locations[locationOf(value)]}${offset > 0n ? "+" : ""}${offset === 0n ? "" : offset}`;
}
