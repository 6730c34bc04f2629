import { registersIn, type Expression } from "../../../program/expression.js";
import type { Span } from "../../../program/sequencing.js";
import type { Value } from "../../../program/value.js";
import type { Token } from "../preprocess/tokens.js";
import { orderIn } from "../vocabulary.js";
import { isEvent, type CodeBuilder, type PlacedAction } from "./code.js";
import type { Lowering } from "./lowering.js";
import type { Meaning } from "./operand.js";
import { readBy, setBy } from "./steps.js";

/** An operand: the code that it has emitted, and what is left of it to compute. */
interface Evaluation extends Span {
  readonly expression?: Expression;
}

/** Locals by their register, and locations by their address. */
interface Uses<Key> {
  readonly read: Set<Key>;
  readonly written: Set<Key>;
}

/** The operands of one operator or call, which C may evaluate in any order. */
export class Unsequenced {
  private readonly evaluations: Evaluation[] = [];

  constructor(
    private readonly lowering: Lowering,
    private readonly at: Token,
  ) {}

  add<Result extends Meaning>(lower: () => Result): Result {
    const { code } = this.lowering;
    const from = code.position;
    const result = lower();
    const value = result.kind === "object" ? result.address : result;
    const evaluation = {
      from,
      to: code.position,
      ...(value.kind === "value" && { expression: value.expression }),
    };
    for (const earlier of this.evaluations) unsequence(this.lowering, earlier, evaluation, this.at);
    this.evaluations.push(evaluation);
    return result;
  }
}

/**
 * Records that C may evaluate two operands in any order, and warns if one changes what the other uses.
 * Two that share a local stay in order: the local carries values between them, which program order must cover.
 * So do two with a call among them, since nothing may come between the steps of a function.
 */
export function unsequence({ code, unit }: Lowering, first: Evaluation, second: Evaluation, at: Token): void {
  if (first.from === first.to && second.from === second.to) return;
  const shares = (what: string): string =>
    `this changes a ${what} and uses it again, and C does not say in which order`;
  if (conflict(localsOf(code, first), localsOf(code, second)))
    return unit.warn(`${shares("local")}; only one order is considered`, at);
  if (code.endOfCall <= first.from) {
    code.unsequence(first, second);
    if (conflict(plainCellsOf(code, first), plainCellsOf(code, second))) unit.warn(shares("location"), at);
    return;
  }
  const events = [first, second].map((span) => code.actionsIn(span).filter(isEvent));
  if (events.every(({ length }) => length > 0) && !events.flat().every(isPlainLoad))
    unit.warn(
      "C leaves the order of this call and the accesses beside it open; only left to right is considered",
      at,
    );
}

function isPlainLoad(action: PlacedAction): boolean {
  return action.kind === "load" && !orderIn(action.tags);
}

function conflict<Key>(first: Uses<Key>, second: Uses<Key>): boolean {
  return (
    [...first.written].some((key) => second.read.has(key) || second.written.has(key)) ||
    [...second.written].some((key) => first.read.has(key))
  );
}

function localsOf(code: CodeBuilder, evaluation: Evaluation): Uses<string> {
  const { expression } = evaluation;
  const steps = code.actionsIn(evaluation);
  return {
    read: new Set([...steps.flatMap(readBy), ...(expression ? registersIn(expression) : [])]),
    written: new Set(steps.flatMap((step) => setBy(step) ?? [])),
  };
}

function plainCellsOf(code: CodeBuilder, span: Span): Uses<Value> {
  const uses = { read: new Set<Value>(), written: new Set<Value>() };
  for (const step of code.actionsIn(span)) {
    if ("address" in step && !orderIn(step.tags) && step.address.kind === "constant")
      (step.kind === "load" ? uses.read : uses.written).add(step.address.value);
  }
  return uses;
}
