import { holdTheSame } from "../../../litmus/types.js";
import { binary, constant, register, ZERO } from "../../../program/expression.js";
import { locationOf } from "../../../program/value.js";
import { LIMITS } from "../../../text/limits.js";
import { errorAt } from "../preprocess/tokens.js";
import { plainCells, pointee, store, valueOf, type Cell } from "./access.js";
import type { BuiltIn, Call } from "./call.js";
import { lowerArguments, nothing } from "./library.js";
import type { Lowering } from "./lowering.js";
import { constantIn, integer, operand, type Operand } from "./operand.js";
import { combine, converted } from "./operators.js";
import { BLOCK_SPACING } from "./punning.js";
import { describe, LONG_TYPE, representation, SIZE_TYPE, sizeOf, VOID_POINTER } from "./types.js";

/** A fresh block each time that the call runs. It starts at 0, and is never used again. */
function allocate(lowering: Lowering, call: Call, size: Operand): Operand {
  const { code, unit } = lowering;
  const address = lowering.locals.inMemory(lowering.keyOf(call), call.at.text);
  const location = locationOf(address);
  const bytes = constantIn(size);
  if (!unit.layouts.has(location))
    unit.punning.untyped.set(location, { size: Number(bytes ?? BLOCK_SPACING), repeats: lowering.repeats });
  if (!lowering.repeats && bytes !== undefined) unit.extents.set(location, Number(bytes));
  if (!lowering.repeats) return operand(constant(address), VOID_POINTER);
  const next = code.hidden("allocated");
  const block = code.kept(binary("add", constant(address), register(next)));
  code.assign(next, binary("add", register(next), constant(BigInt(BLOCK_SPACING))));
  return { ...operand(block, VOID_POINTER), pointsTo: address };
}

/** How many objects of its type are in the first `size` bytes that an argument points to. They must be whole. */
function lengthAt(call: Call, index: number, pointer: Operand, size: Operand): number {
  const { type, at } = pointee(pointer, call.given[index]!.first);
  const bytes = constantIn(size);
  if (bytes === undefined)
    throw errorAt(call.given[2]!.first, `${call.at.text} is only supported with a constant size`);
  const length = type.kind === "void" ? NaN : Number(bytes) / sizeOf(type, at);
  if (!Number.isInteger(length))
    throw errorAt(
      at,
      `${call.at.text} is only supported on whole objects, and this is ${bytes} bytes of ${describe(type)}`,
    );
  return length;
}

function cellsAt(call: Call, index: number, pointer: Operand, size: Operand): Cell[] {
  const object = pointee(pointer, call.given[index]!.first);
  return plainCells({
    ...object,
    type: { kind: "array", element: object.type, length: lengthAt(call, index, pointer, size) },
  });
}

function kept({ code }: Lowering, pointer: Operand): Operand {
  return { ...pointer, expression: code.kept(pointer.expression) };
}

/** Has `work` do all the bytes at once or, if they are too many cells for that, one object in each round of a loop. */
function inPieces(
  lowering: Lowering,
  call: Call,
  pointers: readonly Operand[],
  size: Operand,
  work: (pointers: readonly Operand[], size: Operand) => void,
): void {
  const { code } = lowering;
  const length = lengthAt(call, 0, pointers[0]!, size);
  const first = pointee(pointers[0]!, call.at);
  if (length === 0 || length * plainCells(first).length <= LIMITS.events) return work(pointers, size);
  const step = integer(sizeOf(first.type, call.at), LONG_TYPE);
  const starts = pointers.map((pointer) => kept(lowering, pointer));
  const done = code.hidden("done");
  code.assign(done, ZERO);
  const head = code.loopHead();
  work(
    starts.map((start) => ({ ...start, expression: binary("add", start.expression, register(done)) })),
    step,
  );
  code.assign(done, binary("add", register(done), step.expression));
  code.jump(head, binary("lt", register(done), size.expression));
}

function copyCells(lowering: Lowering, call: Call, [to, from]: readonly Operand[], size: Operand): void {
  const [targets, sources] = [cellsAt(call, 0, to!, size), cellsAt(call, 1, from!, size)];
  const matches = ({ type }: Cell, index: number): boolean =>
    holdTheSame(representation(type), representation(sources[index]!.type));
  if (targets.length !== sources.length || !targets.every(matches))
    throw errorAt(call.at, `type punning is not supported: ${call.at.text} copies between different types`);
  const values = sources.map((cell) => lowering.code.kept(valueOf(lowering, cell).expression));
  targets.forEach((cell, index) => store(lowering, cell, operand(values[index]!, cell.type), call.at));
}

/** A loop could overwrite what it has yet to read, so `memmove` always goes at once. */
const copying =
  (mayOverlap: boolean): BuiltIn =>
  (lowering, call) => {
    const [given, from, size] = lowerArguments(lowering, call, 3);
    const to = kept(lowering, given!);
    const copy = (pointers: readonly Operand[], bytes: Operand): void =>
      copyCells(lowering, call, pointers, bytes);
    if (mayOverlap) copy([to, from!], size!);
    else inPieces(lowering, call, [to, from!], size!, copy);
    return operand(to.expression, VOID_POINTER);
  };

export const MEMORY_FUNCTIONS: Readonly<Record<string, BuiltIn>> = {
  malloc: (lowering, call) => allocate(lowering, call, lowerArguments(lowering, call, 1)[0]!),
  aligned_alloc: (lowering, call) => allocate(lowering, call, lowerArguments(lowering, call, 2)[1]!),

  calloc(lowering, call) {
    const [count, size] = lowerArguments(lowering, call, 2).map((one) =>
      converted(lowering, one, SIZE_TYPE, call.at),
    );
    return allocate(lowering, call, combine(lowering, "mul", count!, size!, call.at));
  },

  free(lowering, call) {
    lowering.code.assign(undefined, lowerArguments(lowering, call, 1)[0]!.expression);
    lowering.unit.warn(
      "free does nothing here: a use after it is not found, and no address is used twice",
      call.at,
    );
    return nothing(call);
  },

  memset(lowering, call) {
    const [given, filler, size] = lowerArguments(lowering, call, 3);
    const pointer = kept(lowering, given!);
    const byte = constantIn(filler!);
    if (byte === undefined)
      throw errorAt(call.given[1]!.first, "memset is only supported with a constant value");
    const filled = integer((byte & 0xffn) * 0x0101010101010101n, LONG_TYPE);
    inPieces(lowering, call, [pointer], size!, ([start], bytes) => {
      for (const cell of cellsAt(call, 0, start!, bytes)) store(lowering, cell, filled, call.at);
    });
    return operand(pointer.expression, VOID_POINTER);
  },

  memcpy: copying(false),
  memmove: copying(true),
};
