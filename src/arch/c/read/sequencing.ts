import { registersIn, type Expression } from "../../../program/expression.js";
import { isAccess, registersRead, targetOf } from "../../../program/instruction.js";
import type { Span } from "../../../program/sequencing.js";
import type { Value } from "../../../program/value.js";
import type { CodeBuilder } from "./code.js";
import { orderIn } from "../vocabulary.js";

/** An operand: the code that it has emitted, and what is left of it to compute. */
export interface Evaluation extends Span {
  readonly expression?: Expression;
}

/** Locals by their register, and locations by their address. */
interface Uses<Key> {
  readonly read: Set<Key>;
  readonly written: Set<Key>;
}

/**
 * Records that C may evaluate two operands in any order, and tells if one changes what the other uses.
 * Two that share a local stay in order: the local carries values between them, which program order must cover.
 */
export function unsequence(
  code: CodeBuilder,
  first: Evaluation,
  second: Evaluation,
): "local" | "location" | undefined {
  if (first.from === first.to && second.from === second.to) return undefined;
  if (conflict(localsOf(code, first), localsOf(code, second))) return "local";
  code.unsequence(first, second);
  return conflict(plainCellsOf(code, first), plainCellsOf(code, second)) ? "location" : undefined;
}

function conflict<Key>(first: Uses<Key>, second: Uses<Key>): boolean {
  return (
    [...first.written].some((key) => second.read.has(key) || second.written.has(key)) ||
    [...second.written].some((key) => first.read.has(key))
  );
}

function localsOf(code: CodeBuilder, evaluation: Evaluation): Uses<string> {
  const { expression } = evaluation;
  const steps = code.stepsIn(evaluation);
  return {
    read: new Set([...steps.flatMap(registersRead), ...(expression ? registersIn(expression) : [])]),
    written: new Set(steps.flatMap((step) => targetOf(step) ?? [])),
  };
}

function plainCellsOf(code: CodeBuilder, span: Span): Uses<Value> {
  const uses = { read: new Set<Value>(), written: new Set<Value>() };
  for (const step of code.stepsIn(span)) {
    if (isAccess(step) && !orderIn(step.tags) && step.address.kind === "constant")
      (step.kind === "load" ? uses.read : uses.written).add(step.address.value);
  }
  return uses;
}
