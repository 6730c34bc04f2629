import { registersIn } from "../program/expression.js";
import {
  assignedIn,
  isAccess,
  isHiddenRegister,
  registersRead,
  type Instruction,
} from "../program/instruction.js";
import type { Thread } from "../program/program.js";
import type { Warning } from "../text/errors.js";
import type { DialectReader, Reading } from "./dialect.js";
import type { Header } from "./header.js";

// A test with one of these slips has a meaning, but seldom the one that its author had in mind.

/** A generated test may repeat a slip thousands of times. */
const MOST_OF_A_KIND = 10;

export function warnOfSlips(
  reading: Reading,
  dialect: DialectReader,
  threads: readonly Thread[],
  header: Pick<Header, "end" | "ignoredKeys">,
): void {
  const kinds = [
    keysNamedLikeLocations(reading, header.ignoredKeys),
    namesThatDifferInCase(reading, header.end),
    unsetRegisters(dialect, threads),
    dialect.slips?.(threads, reading.locations.names) ?? [],
  ];
  for (const kind of kinds) {
    let count = 0;
    for (const warning of kind) {
      reading.warnings.push(warning);
      if (++count === MOST_OF_A_KIND) break;
    }
  }
}

function* keysNamedLikeLocations(
  { scanner, locations }: Reading,
  keys: Header["ignoredKeys"],
): Generator<Warning> {
  for (const [key, offset] of keys) {
    if (locations.find(key) === undefined) continue;
    const message = `this line is ignored; an initial value goes in braces, as in "{ ${key}=1; }"`;
    yield { message, place: scanner.source.placeOf(offset) };
  }
}

function* namesThatDifferInCase(
  { scanner: { source }, locations }: Reading,
  start: number,
): Generator<Warning> {
  const spellings = new Map<string, string>();
  for (const name of locations.names) {
    const earlier = spellings.get(name.toLowerCase());
    spellings.set(name.toLowerCase(), name);
    if (earlier === undefined) continue;
    const offset = source.text
      .slice(start)
      .search(new RegExp(`(?<![\\w.])${name.replaceAll(".", "\\.")}(?![\\w.])`));
    const message = `${earlier} and ${name} are two locations, since letter case counts in their names`;
    yield { message, place: source.placeOf(start + offset) };
  }
}

function* unsetRegisters(dialect: DialectReader, threads: readonly Thread[]): Generator<Warning> {
  for (const { number, registers, code } of threads) {
    const known = new Set([...registers.keys(), ...assignedIn(code)]);
    for (const instruction of code) {
      for (const name of registersThatNeedValues(dialect, instruction)) {
        if (known.has(name) || isHiddenRegister(name)) continue;
        known.add(name);
        const message = `nothing sets ${name} in P${number}, so it is 0; each thread has registers of its own`;
        yield { message, place: instruction.origin.place };
      }
    }
  }
}

/** Tests in assembly use a fresh register for the number 0, but not for an address. */
function registersThatNeedValues(dialect: DialectReader, instruction: Instruction): string[] {
  if (!dialect.allowsUnusedRegisters) return registersRead(instruction);
  return isAccess(instruction) ? registersIn(instruction.address) : [];
}
