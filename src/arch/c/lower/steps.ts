import { assemble, type Block } from "../../../program/assemble.js";
import {
  constant,
  register,
  registersIn,
  substituted,
  type Expression,
} from "../../../program/expression.js";
import { isHiddenRegister, type Instruction } from "../../../program/instruction.js";
import type { Value } from "../../../program/value.js";
import { LOOP_SEPARATOR, type Step } from "./code.js";

// What can be asked of, and done to, code that has been lowered.

const OPERANDS = ["address", "value", "condition", "routine"] as const;
type Operands = Partial<Record<(typeof OPERANDS)[number], Expression>>;

export function expressionsOf(step: Step): Expression[] {
  return OPERANDS.flatMap((key) => (step as Operands)[key] ?? []);
}

export function readBy(step: Step): string[] {
  return expressionsOf(step).flatMap(registersIn);
}

export function setBy(step: Step): string | undefined {
  return "target" in step ? step.target : undefined;
}

/** Puts in the value of each register that has a known one. */
export function withValues<Given extends Step>(
  step: Given,
  valueOf: (name: string) => Value | undefined,
): Given {
  const known = (name: string): Expression => {
    const value = valueOf(name);
    return value === undefined ? register(name) : constant(value);
  };
  const copy = { ...step } as Given & Operands;
  for (const key of OPERANDS) if (copy[key]) (copy as Operands)[key] = substituted(copy[key], known);
  return copy;
}

/** Drops the steps that no run reaches. */
export function reachable(steps: readonly Step[]): Step[] {
  const places = new Map(steps.map((step, index) => [step, index]));
  const reached = new Set([0]);
  for (const index of reached) {
    const step = steps[index];
    if (!step) continue;
    if ("label" in step) reached.add(places.get(step.label)!);
    if (step.kind !== "jump" || step.condition) reached.add(index + 1);
  }
  return steps.filter((_, index) => reached.has(index));
}

/** Drops the assignments to hidden registers that nothing reads. */
export function withoutUnusedValues(steps: readonly Step[]): Step[] {
  const read = new Set([LOOP_SEPARATOR, ...steps.flatMap(readBy)]);
  const used = steps.filter(
    (step) => step.kind !== "assign" || !isHiddenRegister(step.target) || read.has(step.target),
  );
  return used.length < steps.length ? withoutUnusedValues(used) : used;
}

/** Code without `create` and `join`, as instructions. It starts by giving `registers` their values. */
export function assembled(
  steps: readonly Step[],
  registers: ReadonlyMap<string, Value> = new Map(),
): Instruction[] {
  const { origin } = steps.find((step) => step.kind !== "label") ?? {};
  const start = [...registers].map(([target, value]) => ({
    kind: "assign",
    target,
    value: constant(value),
    origin,
  }));
  return assemble([...(origin ? start : []), ...steps] as Block);
}
