import { binary, constant, ONE, register, select, ZERO } from "../../../program/expression.js";
import { OLD_VALUE } from "../../../program/instruction.js";
import { ALL_ONES } from "../../../program/operators.js";
import { errorAt } from "../preprocess/tokens.js";
import { atomicTags, updateTags } from "../vocabulary.js";
import { addressOf, asCell, plainCells, pointee, store, valueOf, type Cell } from "./access.js";
import type { BuiltIn, Call } from "./call.js";
import { arithmetic } from "./integers.js";
import { lowerArguments, nothing } from "./library.js";
import type { Lowering } from "./lowering.js";
import { constantIn, integer, operand, type Operand } from "./operand.js";
import { combine, converted } from "./operators.js";
import { describe, HANDLE_TYPE, INT_TYPE, VOID_POINTER } from "./types.js";

/** The register for what a thread returns. */
export const RESULT = "$result";
const SELF = "$self";

function requireMain({ isMain }: Lowering, { at }: Call): void {
  if (!isMain)
    throw errorAt(
      at,
      `${at.text} is only supported in the main of a .c file, and in functions that it calls`,
    );
}

export function requireNoAttributes({ at, given }: Call, attributes: Operand): void {
  if (constantIn(attributes) !== 0n)
    throw errorAt(given[1]!.first, `${at.text} is only supported with NULL as attributes`);
}

export function cellOf(call: Call, values: readonly Operand[], index: number): Cell {
  return asCell(pointee(values[index]!, call.given[index]!.first));
}

/** How many threads a barrier waits for, and how many calls have come to it in all. */
function barrierOf(call: Call, pointer: Operand): [size: Cell, arrivals: Cell] {
  const barrier = pointee(pointer, call.given[0]!.first);
  if (describe(barrier.type) !== "pthread_barrier_t")
    throw errorAt(barrier.at, "expected a pointer to a pthread_barrier_t");
  return plainCells(barrier) as [Cell, Cell];
}

export const PTHREADS: Readonly<Record<string, BuiltIn>> = {
  pthread_create(lowering, call) {
    requireMain(lowering, call);
    const values = lowerArguments(lowering, call, 4);
    requireNoAttributes(call, values[1]!);
    const target = lowering.code.hidden("thread");
    const value = converted(lowering, values[3]!, VOID_POINTER, call.at).expression;
    lowering.code.add({ kind: "create", target, routine: values[2]!.expression, value });
    store(lowering, cellOf(call, values, 0), operand(register(target), HANDLE_TYPE), call.at);
    lowering.code.endOfCall = lowering.code.position;
    return integer(0);
  },

  pthread_join(lowering, call) {
    requireMain(lowering, call);
    const values = lowerArguments(lowering, call, 2);
    const target = constantIn(values[1]!) === 0n ? undefined : lowering.code.hidden("result");
    lowering.code.add({ kind: "join", target, value: values[0]!.expression });
    if (target) {
      const cell = cellOf(call, values, 1);
      if (cell.type.kind === "integer" && cell.type.width < 8)
        throw errorAt(cell.at, "the result of a thread is a void*, which does not fit here");
      store(
        lowering,
        cell,
        converted(lowering, operand(register(target), VOID_POINTER), cell.type, call.at),
        call.at,
      );
    }
    lowering.code.endOfCall = lowering.code.position;
    return integer(0);
  },

  pthread_exit(lowering, call) {
    const [result] = lowerArguments(lowering, call, 1);
    lowering.code.assign(RESULT, converted(lowering, result!, VOID_POINTER, call.at).expression);
    lowering.code.jump(lowering.end);
    return nothing(call);
  },

  pthread_self(lowering, call) {
    lowerArguments(lowering, call, 0);
    lowering.initialRegisters.set(SELF, BigInt(lowering.thread + 1));
    return operand(register(SELF), HANDLE_TYPE);
  },

  pthread_equal(lowering, call) {
    const [first, second] = lowerArguments(lowering, call, 2);
    return combine(lowering, "eq", first!, second!, call.at);
  },

  pthread_barrier_init(lowering, call) {
    const [pointer, attributes, count] = lowerArguments(lowering, call, 3);
    requireNoAttributes(call, attributes!);
    const [size, arrivals] = barrierOf(call, pointer!);
    store(lowering, size, count!, call.at);
    store(lowering, arrivals, integer(0), call.at);
    return integer(0);
  },

  pthread_barrier_wait(lowering, call) {
    const { code } = lowering;
    const [size, arrivals] = barrierOf(call, lowerArguments(lowering, call, 1)[0]!);
    const [count, address] = [code.kept(valueOf(lowering, size).expression), addressOf(lowering, arrivals)];
    const [earlier, seen] = [code.hidden("earlier"), code.hidden("seen")];
    const value = arithmetic("add", INT_TYPE, register(OLD_VALUE), ONE);
    code.add({ kind: "rmw", target: earlier, address, value, tags: updateTags("release") });
    const rank = binary("rem", register(earlier), count);
    const head = code.loopHead();
    code.add({ kind: "load", target: seen, address, tags: atomicTags("acquire") });
    code.jump(
      head,
      binary("lt", register(seen), binary("add", binary("sub", register(earlier), rank), count)),
    );
    code.endOfCall = code.position;
    return operand(select(rank, ZERO, constant(ALL_ONES)));
  },
};
