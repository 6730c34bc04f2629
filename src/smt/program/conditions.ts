import { cached } from "../../text/cached.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import { constantOf, type Term, type Terms } from "./terms.js";

/** When terms are not 0. Tests of the same thing share a literal, so that one guard can be seen to imply another. */
export class Conditions {
  /** Each literal stands for "this term is not 0", which the encoding of values then makes true. */
  readonly all: { literal: Literal; term: Term }[] = [];
  private readonly known = new Map<Term, Literal>();

  constructor(
    private readonly circuit: Circuit,
    private readonly terms: Terms,
  ) {}

  isNonzero(term: Term): Literal {
    if (term.kind === "constant") return term.value === 0n ? FALSE : TRUE;
    return cached(this.known, term, () => this.fromParts(term) ?? this.variableFor(term));
  }

  private fromParts(term: Term): Literal | undefined {
    const { circuit, terms } = this;
    if (term.kind === "choice" && terms.isTruth(term)) {
      return circuit.or(
        circuit.and(term.condition, this.isNonzero(term.then)),
        circuit.and(not(term.condition), this.isNonzero(term.otherwise)),
      );
    }
    if (term.kind !== "binary") return undefined;
    const { operator, left, right } = term;
    if (operator === "ne") return not(this.isNonzero(terms.binary("eq", left, right)));
    return operator === "eq" && constantOf(right) === 0n ? not(this.isNonzero(left)) : undefined;
  }

  private variableFor(term: Term): Literal {
    const literal = this.circuit.variable(`condition_${this.all.length}`);
    this.all.push({ literal, term });
    return literal;
  }
}
