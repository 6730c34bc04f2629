import { applyOperator, type Operator } from "../../program/operators.js";
import { extend, type Value, type Width } from "../../program/value.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import { LARGEST_DOMAIN, MOST_COMBINATIONS } from "./domains.js";
import { applyToWide, extendWide, mergeWide, widen, wideEqual, type Wide } from "./wide-value.js";

/** Each value that something may have, with the condition under which it has it. At most one holds. */
export type Cases = Map<Value, Literal>;

/** Cases wherever they can be listed, which keeps most queries purely Boolean. */
export type SymbolicValue = Cases | Wide;

/** Where an operation has no result, `value` is some number and `fails` holds. */
export interface Computed {
  readonly value: SymbolicValue;
  readonly fails: Literal;
}

export function certain(value: Value): Cases {
  return new Map([[value, TRUE]]);
}

export function equal(circuit: Circuit, first: SymbolicValue, second: SymbolicValue): Literal {
  if (first === second) return TRUE;
  if (!(first instanceof Map && second instanceof Map))
    return wideEqual(circuit, widen(circuit, first), widen(circuit, second));
  const matches: Literal[] = [];
  for (const [value, literal] of first) matches.push(circuit.and(literal, second.get(value) ?? FALSE));
  return circuit.any(matches);
}

export function hasValue(circuit: Circuit, symbolic: SymbolicValue, value: Value): Literal {
  return symbolic instanceof Map ? (symbolic.get(value) ?? FALSE) : equal(circuit, symbolic, certain(value));
}

export function requireEqualWhen(
  circuit: Circuit,
  condition: Literal,
  from: SymbolicValue,
  to: SymbolicValue,
): void {
  if (!(from instanceof Map && to instanceof Map))
    return circuit.require([not(condition), equal(circuit, from, to)]);
  for (const [value, literal] of from)
    circuit.require([not(condition), not(literal), to.get(value) ?? FALSE]);
}

/** The value of whichever option's condition holds. They exclude each other. */
export function merge(
  circuit: Circuit,
  options: readonly (readonly [Literal, SymbolicValue])[],
): SymbolicValue {
  const possible = options.filter(([condition]) => condition !== FALSE);
  const ways = new Ways();
  for (const [condition, symbolic] of possible) {
    if (!(symbolic instanceof Map))
      return mergeWide(
        circuit,
        possible.map(([when, option]) => [when, widen(circuit, option)]),
      );
    for (const [value, literal] of symbolic) ways.add(value, circuit.and(condition, literal));
  }
  return ways.toCases(circuit);
}

export function apply(
  circuit: Circuit,
  operator: Operator,
  left: SymbolicValue,
  right: SymbolicValue,
): Computed {
  if (left instanceof Map && right instanceof Map && left.size * right.size <= MOST_COMBINATIONS) {
    const ways = new Ways();
    for (const [first, ifFirst] of left) {
      for (const [second, ifSecond] of right) {
        ways.add(applyOperator(operator, first, second), circuit.and(ifFirst, ifSecond));
      }
    }
    if (ways.size <= LARGEST_DOMAIN) return ways.toComputed(circuit);
  }
  return applyToWide(circuit, operator, widen(circuit, left), widen(circuit, right));
}

export function extendValue(
  circuit: Circuit,
  operand: SymbolicValue,
  width: Width,
  signed: boolean,
): Computed {
  if (!(operand instanceof Map)) return extendWide(circuit, operand, width, signed);
  const ways = new Ways();
  for (const [value, literal] of operand) ways.add(extend(value, width, signed), literal);
  return ways.toComputed(circuit);
}

/** Collects the conditions under which each result comes about. */
class Ways {
  private readonly byResult = new Map<Value, Literal[]>();
  private readonly failures: Literal[] = [];

  get size(): number {
    return this.byResult.size;
  }

  add(result: Value | undefined, condition: Literal): void {
    if (condition === FALSE) return;
    if (result === undefined) this.failures.push(condition);
    const known = this.byResult.get(result ?? 0n);
    if (known) known.push(condition);
    else this.byResult.set(result ?? 0n, [condition]);
  }

  toCases(circuit: Circuit): Cases {
    const cases: Cases = new Map();
    for (const [result, conditions] of this.byResult)
      cases.set(result, this.size === 1 ? TRUE : circuit.any(conditions));
    return cases;
  }

  toComputed(circuit: Circuit): Computed {
    return { value: this.toCases(circuit), fails: circuit.any(this.failures) };
  }
}
