import type { Expression } from "../../program/expression.js";
import type { Value, Width } from "../../program/value.js";
import { not, type Circuit, type Literal } from "../circuit/circuit.js";
import { Conditions } from "./conditions.js";
import { NO_EVENTS, union, type Content, type Path } from "./paths.js";
import { Terms, type Term } from "./terms.js";

/** Turns a program's expressions into terms, each with the events that it depends on. */
export class Expressions {
  readonly terms = new Terms();
  readonly conditions: Conditions;
  /** Operations that might have no result, each with the condition under which it is computed. */
  readonly computations: { guard: Literal; term: Term }[] = [];

  constructor(private readonly circuit: Circuit) {
    this.conditions = new Conditions(circuit, this.terms);
  }

  compute(expression: Expression, path: Path, guard: Literal = path.guard.literal): Content {
    const { circuit, terms } = this;
    switch (expression.kind) {
      case "constant":
        return this.constant(expression.value);
      case "register":
        return path.registers.get(expression.name) ?? this.constant(0n);
      case "extend": {
        const { term, sources } = this.compute(expression.operand, path, guard);
        return { term: this.extend(term, expression.width, expression.signed, guard), sources };
      }
      case "binary": {
        const left = this.compute(expression.left, path, guard);
        const right = this.compute(expression.right, path, guard);
        const term = this.noted(terms.binary(expression.operator, left.term, right.term), guard);
        return { term, sources: union(circuit, left.sources, right.sources) };
      }
      case "select": {
        const condition = this.test(expression.condition, path, guard);
        const then = this.compute(expression.then, path, circuit.and(guard, condition.holds));
        const otherwise = this.compute(expression.otherwise, path, circuit.and(guard, not(condition.holds)));
        const sources = union(circuit, condition.sources, union(circuit, then.sources, otherwise.sources));
        return { term: terms.choice(condition.holds, then.term, otherwise.term), sources };
      }
    }
  }

  /** When a condition is not 0. */
  test(condition: Expression, path: Path, guard?: Literal): Pick<Content, "sources"> & { holds: Literal } {
    const { term, sources } = this.compute(condition, path, guard);
    return { holds: this.conditions.isNonzero(term), sources };
  }

  constant(value: Value): Content {
    return { term: this.terms.constant(value), sources: NO_EVENTS };
  }

  extend(term: Term, width: Width | undefined, signed: boolean, guard: Literal): Term {
    return this.noted(this.terms.extend(term, width, signed), guard);
  }

  private noted(term: Term, guard: Literal): Term {
    if (term.kind === "binary" || term.kind === "extend") this.computations.push({ guard, term });
    return term;
  }
}
