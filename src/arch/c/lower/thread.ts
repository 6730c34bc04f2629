import type { ValueType } from "../../../litmus/dialect.js";
import type { Value } from "../../../program/value.js";
import type { FunctionDefinition } from "../parse/syntax.js";
import type { Token } from "../preprocess/tokens.js";
import { discard, valueOf } from "./access.js";
import { lowerBody } from "./call.js";
import type { Step } from "./code.js";
import { Lowering } from "./lowering.js";
import type { Meaning } from "./operand.js";
import { converted } from "./operators.js";
import { RESULT } from "./pthreads.js";
import { LONG_TYPE, representation, VOID_POINTER, type ScalarType } from "./types.js";
import type { Unit } from "./unit.js";

export interface LoweredThread {
  readonly steps: readonly Step[];
  readonly registers: ReadonlyMap<string, Value>;
  readonly namedLocals: ReadonlyMap<string, ScalarType | undefined>;
}

/** Lowers a function as the whole of a thread. `bind` declares its parameters. */
export function lowerThread(
  unit: Unit,
  number: number,
  definition: FunctionDefinition,
  bind: (lowering: Lowering) => void,
): LoweredThread {
  for (const escaped = new Set<string>(); ;) {
    const lowering = new Lowering(unit, number, escaped);
    const { code } = lowering;
    const leave = (result: Meaning | undefined, at: Token): void => {
      if (result && result.kind !== "void" && !unit.isLitmus && !lowering.isMain)
        code.assign(RESULT, converted(lowering, valueOf(lowering, result), VOID_POINTER, at).expression);
      else if (result) discard(lowering, result);
      code.jump(lowering.end);
    };
    const { at } = definition.declarator;
    lowerBody(lowering, { definition, path: "", labels: new Map(), leave }, () =>
      lowering.quoting({ first: at, last: at }, () => bind(lowering)),
    );
    code.place(lowering.end);
    const escaping = lowering.locals.escaping();
    if (escaping.length === 0)
      return { steps: code.steps, registers: lowering.initialRegisters, namedLocals: lowering.namedLocals };
    for (const key of escaping) escaped.add(key);
  }
}

/** Tells a condition how to read the locals that are not an `int`. In 64 bits a value of any type reads right. */
export function declareLocalTypes(
  types: Map<string, ValueType>,
  number: number,
  { namedLocals }: LoweredThread,
): void {
  for (const [name, type = LONG_TYPE] of namedLocals)
    if (type.kind === "integer" && (type.width !== 4 || !type.signed))
      types.set(`${number}:${name}`, representation(type));
}
