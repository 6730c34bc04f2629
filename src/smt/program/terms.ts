import { applyOperator, type Operator } from "../../program/operators.js";
import { extend, type Value, type Width } from "../../program/value.js";
import { cached } from "../../text/cached.js";
import { FALSE, TRUE, type Literal } from "../circuit/circuit.js";

type Shape =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "read"; readonly event: number }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Term; readonly right: Term }
  | { readonly kind: "extend"; readonly operand: Term; readonly width: Width; readonly signed: boolean }
  | { readonly kind: "choice"; readonly condition: Literal; readonly then: Term; readonly otherwise: Term };

/** A value in terms of what loads read. Dependencies are tracked apart, so a term may be simplified. */
export type Term = Shape & { readonly id: number };

export function operandsOf(term: Term): Term[] {
  if (term.kind === "binary") return [term.left, term.right];
  if (term.kind === "choice") return [term.then, term.otherwise];
  return term.kind === "extend" ? [term.operand] : [];
}

/** Makes terms, each only once. `all` lists each after its operands, so a pass over it needs no recursion. */
export class Terms {
  readonly all: Term[] = [];
  private readonly constants = new Map<Value, Term>();
  private readonly operations = new Map<string, Term>();
  private readonly truthChoices = new Set<Term>();

  constant(value: Value): Term {
    return cached(this.constants, value, () => this.add({ kind: "constant", value }));
  }

  read(event: number): Term {
    return this.add({ kind: "read", event });
  }

  binary(operator: Operator, left: Term, right: Term): Term {
    const [first, second] = [constantOf(left), constantOf(right)];
    const folded =
      first === undefined || second === undefined ? undefined : applyOperator(operator, first, second);
    if (folded !== undefined) return this.constant(folded);
    if ((operator === "xor" || operator === "sub" || operator === "ne") && left === right)
      return this.constant(0n);
    if (operator === "eq" && left === right) return this.constant(1n);
    if (first === 0n || second === 0n) {
      if (operator === "and" || operator === "mul") return this.constant(0n);
      if (operator === "add" || operator === "or" || operator === "xor") return first === 0n ? right : left;
    }
    return this.once(`${left.id} ${operator} ${right.id}`, { kind: "binary", operator, left, right });
  }

  extend(operand: Term, width: Width | undefined, signed: boolean): Term {
    if (width === undefined || width === 8 || this.isTruth(operand)) return operand;
    if (operand.kind === "extend" && operand.width === width && operand.signed === signed) return operand;
    const folded = operand.kind === "constant" ? extend(operand.value, width, signed) : undefined;
    return folded === undefined
      ? this.once(`${operand.id} ${width} ${signed}`, { kind: "extend", operand, width, signed })
      : this.constant(folded);
  }

  choice(condition: Literal, then: Term, otherwise: Term): Term {
    if (condition === TRUE || then === otherwise) return then;
    if (condition === FALSE) return otherwise;
    const term = this.once(`${condition}?${then.id}:${otherwise.id}`, {
      kind: "choice",
      condition,
      then,
      otherwise,
    });
    if (this.isTruth(then) && this.isTruth(otherwise)) this.truthChoices.add(term);
    return term;
  }

  /** It is 0 or 1. */
  isTruth(term: Term): boolean {
    if (term.kind === "constant") return term.value <= 1n;
    return term.kind === "binary"
      ? term.operator === "eq" || term.operator === "ne"
      : this.truthChoices.has(term);
  }

  private once(key: string, shape: Shape): Term {
    return cached(this.operations, key, () => this.add(shape));
  }

  private add(shape: Shape): Term {
    const term = Object.assign(shape, { id: this.all.length });
    this.all.push(term);
    return term;
  }
}

export function constantOf(term: Term): Value | undefined {
  return term.kind === "constant" ? term.value : undefined;
}
