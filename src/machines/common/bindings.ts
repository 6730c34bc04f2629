import { isHiddenRegister } from "../../program/instruction.js";
import { formatCell, formatContent } from "../../program/layout.js";
import type { Program } from "../../program/program.js";
import { addressValue, type Value } from "../../program/value.js";
import type { Binding } from "./snapshot.js";

export function registerBindings(program: Program, registers: ReadonlyMap<string, Value>): Binding[] {
  return [...registers]
    .filter(([name]) => !isHiddenRegister(name))
    .map(([name, value]) => ({ name, value: formatContent(value, program) }));
}

/** Every named, initialised or written cell, by address. */
export function memoryBindings(
  program: Program,
  written: readonly (readonly [address: Value, value: Value])[],
): Binding[] {
  const named = program.locations.map((_, location): [Value, Value] => [addressValue(location), 0n]);
  return [...new Map([...named, ...program.memory, ...written])]
    .sort(([first], [second]) => (first < second ? -1 : 1))
    .map(([address, value]) => ({
      name: formatCell(address, program),
      value: formatContent(value, program),
    }));
}
