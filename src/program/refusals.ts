import { InputError } from "../text/errors.js";
import type { AccessInstruction, Instruction } from "./instruction.js";
import { finalCells, type Program } from "./program.js";
import { extend, formatValue, isAddress, locationOf, signedPart, type Value, type Width } from "./value.js";

/** For an instruction that some run reaches with operands that give no result. */
export function undefinedResult({ origin }: Instruction): InputError {
  return new InputError(
    `"${origin.text}" has no defined result in some run: it divides by zero, or computes with an address ` +
      "in a way that depends on where locations lie in memory",
    origin.place,
  );
}

/** An access together with the address that it has in some run. */
export interface Footprint {
  readonly instruction: AccessInstruction;
  readonly address: Value;
}

function overlaps(first: Value, firstWidth: Width, second: Value, secondWidth: Width): boolean {
  if (locationOf(first) !== locationOf(second)) return false;
  const gap = signedPart(second - first);
  return gap < firstWidth && -gap < secondWidth;
}

function mixedSize(program: Program, { instruction, address }: Footprint, other: string): InputError {
  return new InputError(
    `mixed-size accesses are not supported: "${instruction.origin.text}" touches ${instruction.width} ` +
      `byte(s) at ${formatValue(address, program.locations)}, which overlap ${other}`,
    instruction.origin.place,
  );
}

/** The refusal for two accesses that share some of their bytes but not all. */
export function mixedSizePair(program: Program, first: Footprint, second: Footprint): InputError | undefined {
  const [firstWidth, secondWidth] = [first.instruction.width, second.instruction.width];
  if (!firstWidth || !secondWidth || (first.address === second.address && firstWidth === secondWidth))
    return undefined;
  if (!overlaps(first.address, firstWidth, second.address, secondWidth)) return undefined;
  const at = formatValue(first.address, program.locations);
  return mixedSize(program, second, `the ${firstWidth} at ${at} of "${first.instruction.origin.text}"`);
}

/** The refusal for an access that splits a cell whose initial or final value matters to the test. */
export function mixedSizeCell(program: Program, footprint: Footprint): InputError | undefined {
  const { address, instruction } = footprint;
  const { width } = instruction;
  if (!width) return undefined;
  const cells = [
    ...[...program.memory].filter(([, value]) => value !== 0n).map(([cell]) => cell),
    ...finalCells(program),
  ];
  for (const cell of cells) {
    if (locationOf(cell) !== locationOf(address)) continue;
    const initial = program.memory.get(cell) ?? 0n;
    const declared = program.declaredWidths.get(cell);
    const fits = (bytes: Width): boolean =>
      extend(initial, bytes, false) === initial || (!declared && extend(initial, bytes, true) === initial);
    const cellWidth = declared ?? (fits(width) && !isAddress(initial) ? width : 8);
    const splits =
      cell === address ? width < cellWidth && !fits(width) : overlaps(cell, cellWidth, address, width);
    if (splits) {
      return mixedSize(
        program,
        footprint,
        `the ${cellWidth} of the variable ${formatValue(cell, program.locations)}`,
      );
    }
  }
  return undefined;
}
