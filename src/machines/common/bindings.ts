import { isHiddenRegister } from "../../program/instruction.js";
import type { Program } from "../../program/program.js";
import { addressValue, formatValue, type Value } from "../../program/value.js";
import type { Binding } from "./snapshot.js";

export function registerBindings({ locations }: Program, registers: ReadonlyMap<string, Value>): Binding[] {
  return [...registers]
    .filter(([name]) => !isHiddenRegister(name))
    .map(([name, value]) => ({ name, value: formatValue(value, locations) }));
}

/** Every named, initialised or written cell, by address. */
export function memoryBindings(
  { locations, memory }: Program,
  written: readonly (readonly [address: Value, value: Value])[],
): Binding[] {
  const named = locations.map((_, location): [Value, Value] => [addressValue(location), 0n]);
  return [...new Map([...named, ...memory, ...written])]
    .sort(([first], [second]) => (first < second ? -1 : 1))
    .map(([address, value]) => ({
      name: formatValue(address, locations),
      value: formatValue(value, locations),
    }));
}
