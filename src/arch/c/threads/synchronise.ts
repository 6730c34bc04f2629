import { newLabel } from "../../../program/assemble.js";
import { constant, ONE, register, type Expression } from "../../../program/expression.js";
import type { Origin } from "../../../program/instruction.js";
import { isZero } from "../../expressions.js";
import type { Step } from "../lower/code.js";
import { RESULT } from "../lower/pthreads.js";
import type { Unit } from "../lower/unit.js";
import { placeOf } from "../preprocess/tokens.js";
import { atomicTags, NON_ATOMIC } from "../vocabulary.js";
import type { CreatedThread } from "./main.js";

/** The register for a thread's argument. */
export const ARGUMENT = "$argument";
const FLAG = "$flag";

/**
 * Turns what is left of `create` and `join` into a release store to a hidden flag and a spin on an acquire load,
 * which every model and engine knows. Gives the code of `main`, and then that of each thread.
 */
export function synchronised(unit: Unit, main: readonly Step[], threads: readonly CreatedThread[]): Step[][] {
  const cell = (what: string, number: number): Expression =>
    constant(unit.locationFor(`${what} ${number}`, `P${number}.${what}`));
  const code = threads.map(({ steps }) => [...steps]);
  // A join that only assignments follow orders nothing.
  const lastEffect = main.findLastIndex(
    ({ kind }) => kind !== "label" && kind !== "assign" && kind !== "join",
  );
  const ofMain = main.flatMap((step, index): Step[] => {
    if (step.kind !== "create" && step.kind !== "join")
      return index > lastEffect && step.kind === "assign" ? [] : [step];
    const named = step.kind === "create" ? step.routine : step.value;
    const number = Number((named as Expression & { kind: "constant" }).value);
    const { definition, registers } = threads[number - 1]!;
    const name = definition.declarator.at;
    if (step.kind === "create") {
      const passed = registers.has(ARGUMENT) ? undefined : cell("argument", number);
      const origin = { text: `start of ${name.text}`, place: placeOf(name) };
      code[number - 1]!.unshift(...awaiting(cell("started", number), origin, passed, ARGUMENT));
      return announcing(cell("started", number), step.origin, passed, step.value);
    }
    if (index > lastEffect) return [];
    const passed = step.target ? cell("result", number) : undefined;
    const origin = { text: `end of ${name.text}`, place: placeOf(definition.closingBrace) };
    code[number - 1]!.push(...announcing(cell("ended", number), origin, passed, register(RESULT)));
    return awaiting(cell("ended", number), step.origin, passed, step.target);
  });
  return [ofMain, ...code];
}

/** Sets a flag, after it has put a value in the `passed` cell if there is one. */
function announcing(
  flag: Expression,
  origin: Origin,
  passed: Expression | undefined,
  value: Expression,
): Step[] {
  const raise: Step = {
    kind: "store",
    address: flag,
    value: ONE,
    tags: atomicTags("release"),
    origin,
  };
  return passed ? [{ kind: "store", address: passed, value, tags: NON_ATOMIC, origin }, raise] : [raise];
}

function awaiting(flag: Expression, origin: Origin, passed: Expression | undefined, target?: string): Step[] {
  const head = newLabel();
  const spin: Step[] = [
    head,
    { kind: "load", target: FLAG, address: flag, tags: atomicTags("acquire"), origin },
    {
      kind: "jump",
      condition: isZero(register(FLAG)),
      label: head,
      implicit: true,
      origin,
    },
  ];
  return passed ? [...spin, { kind: "load", target, address: passed, tags: NON_ATOMIC, origin }] : spin;
}
