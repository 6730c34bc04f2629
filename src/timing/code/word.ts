import {
  addressValue,
  isAddress,
  locationOf,
  numberValue,
  signedPart,
  type Value,
} from "../../program/value.js";

/**
 * A `Value` in a form that is quick to compute with. A small number is itself, with its sign. A near address is a
 * number in its location's own range. Any other value stays a bigint. Each value has one word, so `===` compares them.
 */
export type Word = number | bigint;

/** What an operator with no result gives. It spreads, and is an error only if an instruction commits with it. */
export const UNDEFINED: Word = NaN;

const SMALL = 2 ** 50;
const FIRST_ADDRESS = 2 ** 52;
const RANGE = 2 ** 34;
const LOCATIONS = 2 ** 17;

export function isUndefined(word: Word): boolean {
  return word !== word;
}

export function isSmall(word: Word): word is number {
  return typeof word === "number" && word > -SMALL && word < SMALL;
}

export function isNearAddress(word: Word): word is number {
  return typeof word === "number" && word >= FIRST_ADDRESS;
}

/** Of a near address. */
export function locationIn(address: number): number {
  return Math.floor((address - FIRST_ADDRESS) / RANGE);
}

/** Of a near address. */
export function offsetIn(address: number): number {
  return address - startOf(locationIn(address));
}

function startOf(location: number): number {
  return FIRST_ADDRESS + (location + 0.5) * RANGE;
}

export function wordOf(value: Value | undefined): Word {
  if (value === undefined) return UNDEFINED;
  const number = Number(signedPart(value));
  if (!isAddress(value)) return isSmall(number) ? number : value;
  const location = locationOf(value);
  return location < LOCATIONS && number >= -RANGE / 2 && number < RANGE / 2
    ? startOf(location) + number
    : value;
}

/** Of a word that is defined. */
export function valueOf(word: Word): Value {
  if (typeof word === "bigint") return word;
  return word < SMALL ? numberValue(word) : addressValue(locationIn(word), BigInt(offsetIn(word)));
}
