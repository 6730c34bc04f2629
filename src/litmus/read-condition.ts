import type { Condition, Observable, Proposition } from "../program/condition.js";
import type { Observables, Variable } from "./observables.js";
import { ComparisonReader } from "./read-comparison.js";
import type { Scanner } from "./scanner.js";

export const CLAUSE_KEYWORDS: readonly string[] = ["exists", "forall", "final", "locations", "filter"];

const AND: readonly string[] = ["/\\", ",", "&&", "and"];
const OR: readonly string[] = ["\\/", "or", "|"];

/** Whether the program is over. */
export function atFinalClauses(scanner: Scanner): boolean {
  if (isNegation(scanner)) return scanner.isFollowedBy("exists");
  if (CLAUSE_KEYWORDS.includes(scanner.word)) return !scanner.isFollowedBy("=");
  return scanner.isKind("end") || scanner.is("<<");
}

export interface FinalClauses {
  /** All that the `locations` clause and the condition name, perhaps more than once. */
  readonly named: readonly Observable[];
  readonly filter?: Proposition;
  readonly condition: Condition;
}

/** Reads from the end of the program to the end of the file. */
export function readFinalClauses(observables: Observables): FinalClauses {
  const { scanner } = observables.reading;
  const named = new Set<Variable>();
  let filter: Proposition | undefined;
  let condition: Condition | undefined;
  while (!scanner.isKind("end")) {
    const { start } = scanner;
    if (scanner.accept(";")) continue;
    if (scanner.accept("locations")) readLocations(observables, named);
    else if (scanner.accept("filter")) {
      if (filter) throw scanner.error("a test has only one filter", start);
      filter = new PropositionReader(observables, new Set()).disjunction(0);
    } else if (scanner.is("<<")) skipToolDirectives(scanner);
    else if (condition && scanner.accept("with")) skipModelVerdicts(scanner);
    else {
      const quantifier = readQuantifier(scanner);
      if (!quantifier) {
        throw scanner.expected(
          condition ? '"/\\", "\\/" or the end of the test' : "a condition",
          CLAUSE_KEYWORDS,
        );
      }
      if (condition) throw scanner.error("a test has only one condition", start);
      condition = { quantifier, proposition: new PropositionReader(observables, named).disjunction(0) };
    }
  }
  condition ??= { quantifier: "forall", proposition: { kind: "and", operands: [] } };
  return { named: [...named].flat(), condition, ...(filter && { filter }) };
}

/** Reads a condition that stands by itself, and whose quantifier may be left out. */
export function readOutcome(observables: Observables): FinalClauses {
  const { scanner } = observables.reading;
  const named = new Set<Variable>();
  const quantifier = readQuantifier(scanner) ?? "exists";
  const proposition = new PropositionReader(observables, named).disjunction(0);
  scanner.accept(";");
  if (!scanner.isKind("end")) throw scanner.expected('"/\\", "\\/" or the end of the condition');
  return { named: [...named].flat(), condition: { quantifier, proposition } };
}

function readQuantifier(scanner: Scanner): Condition["quantifier"] | undefined {
  if (scanner.accept("exists") || scanner.accept("final")) return "exists";
  if (scanner.accept("forall")) return "forall";
  if (!isNegation(scanner) || !scanner.isFollowedBy("exists")) return undefined;
  scanner.advance();
  scanner.advance();
  return "~exists";
}

function isNegation(scanner: Scanner): boolean {
  return scanner.is("~") || scanner.is("not") || scanner.is("!");
}

function readLocations(observables: Observables, named: Set<Variable>): void {
  const { scanner } = observables.reading;
  scanner.expect("[");
  while (!scanner.accept("]")) {
    named.add(observables.read());
    scanner.accept("*");
    if (!scanner.accept(";") && !scanner.accept(",") && !scanner.is("]"))
      throw scanner.expected('";" or "]"');
  }
}

/** Old tests end in `<< ... >>` blocks for herd's predecessor. */
function skipToolDirectives(scanner: Scanner): void {
  const close = scanner.source.text.indexOf(">>", scanner.end);
  if (close < 0) throw scanner.error('this "<<" has no ">>"');
  scanner.seek(close + 2);
}

/** Old tests follow `final` by `with tso: ~exists; ...`, which herd ignores too. */
function skipModelVerdicts(scanner: Scanner): void {
  while (scanner.isKind("name") && scanner.isFollowedBy(":")) {
    scanner.advance();
    scanner.advance();
    if (!readQuantifier(scanner)) throw scanner.expected('"exists", "~exists" or "forall"');
    scanner.accept(";");
  }
}

/** From loosest to tightest, as in herd: `\/`, then `/\`, then `=>`, then negation. */
class PropositionReader {
  private readonly scanner: Scanner;
  private readonly comparisons: ComparisonReader;

  constructor(
    private readonly observables: Observables,
    named: Set<Variable>,
  ) {
    this.scanner = observables.reading.scanner;
    this.comparisons = new ComparisonReader(observables, named);
  }

  disjunction(depth: number): Proposition {
    const { scanner } = this;
    const operands = [this.conjunction(depth)];
    while (scanner.accept("\\/") || scanner.accept("or") || scanner.acceptDoubleBar())
      operands.push(this.conjunction(depth, true));
    return operands.length === 1 ? operands[0]! : { kind: "or", operands };
  }

  private conjunction(depth: number, followsOperator: boolean = false): Proposition {
    const operands = [this.implication(depth, followsOperator)];
    while (AND.some((word) => this.scanner.accept(word))) operands.push(this.implication(depth, true));
    return operands.length === 1 ? operands[0]! : { kind: "and", operands };
  }

  private implication(depth: number, followsOperator: boolean = false): Proposition {
    const { scanner } = this;
    const operand = this.primary(depth);
    const { start } = scanner;
    if (!scanner.accept("=>")) return operand;
    const consequence = this.implication(depth + 1);
    if (followsOperator || AND.includes(scanner.word) || OR.includes(scanner.word)) {
      const message =
        'as in herd, "=>" binds tighter than "/\\" and "\\/"; add parentheses to say what is meant';
      this.observables.reading.warnings.push({ message, place: scanner.source.placeOf(start) });
    }
    return { kind: "or", operands: [{ kind: "not", operand }, consequence] };
  }

  private primary(depth: number): Proposition {
    const { scanner } = this;
    scanner.checkNesting(depth);
    if (isNegation(scanner)) {
      scanner.advance();
      return { kind: "not", operand: this.primary(depth + 1) };
    }
    if (scanner.accept("true")) return { kind: "and", operands: [] };
    if (scanner.accept("false")) return { kind: "or", operands: [] };
    if (!scanner.accept("(")) return this.comparisons.read();
    const inner = this.disjunction(depth + 1);
    if (!scanner.accept(")")) throw scanner.expected('"/\\", "\\/" or ")"');
    return inner;
  }
}
