import { observedValue, type Condition, type Observable, type Proposition } from "../program/condition.js";
import { formatValue, type Value } from "../program/value.js";
import type { Observables } from "./observables.js";
import type { Scanner } from "./scanner.js";
import { fitsIn } from "./types.js";

export const CLAUSE_KEYWORDS: readonly string[] = ["exists", "forall", "final", "locations", "filter"];

const AND: readonly string[] = ["/\\", ",", "&&", "and"];
const OR: readonly string[] = ["\\/", "or", "|"];

/** Whether the program is over. */
export function atFinalClauses(scanner: Scanner): boolean {
  if (scanner.is("~") || scanner.is("not") || scanner.is("!")) return scanner.isFollowedBy("exists");
  return scanner.isKind("end") || scanner.is("<<") || CLAUSE_KEYWORDS.includes(scanner.word);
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
  const named: Observable[] = [];
  let filter: Proposition | undefined;
  let condition: Condition | undefined;
  while (!scanner.isKind("end")) {
    const { start } = scanner;
    if (scanner.accept(";")) continue;
    if (scanner.accept("locations")) readLocations(observables, named);
    else if (scanner.accept("filter")) {
      if (filter) throw scanner.error("a test has only one filter", start);
      filter = new PropositionReader(observables, []).disjunction(0);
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
  return { named, condition, ...(filter && { filter }) };
}

/** Reads a condition that stands by itself, and whose quantifier may be left out. */
export function readOutcome(observables: Observables): FinalClauses {
  const { scanner } = observables.reading;
  const named: Observable[] = [];
  const quantifier = readQuantifier(scanner) ?? "exists";
  const proposition = new PropositionReader(observables, named).disjunction(0);
  scanner.accept(";");
  if (!scanner.isKind("end")) throw scanner.expected('"/\\", "\\/" or the end of the condition');
  return { named, condition: { quantifier, proposition } };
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

function readLocations(observables: Observables, named: Observable[]): void {
  const { scanner } = observables.reading;
  scanner.expect("[");
  while (!scanner.accept("]")) {
    named.push(observables.read());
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

  constructor(
    private readonly observables: Observables,
    private readonly named: Observable[],
  ) {
    this.scanner = observables.reading.scanner;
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
    if (!scanner.accept("(")) return this.comparison();
    const inner = this.disjunction(depth + 1);
    if (!scanner.accept(")")) throw scanner.expected('"/\\", "\\/" or ")"');
    return inner;
  }

  /** `x != 1`, `x = 1`, or a chain `r1 = r2 = 1`, in which each name equals the last term. */
  private comparison(): Proposition {
    const { scanner, observables } = this;
    const atEquals = (): boolean => scanner.is("=") || scanner.is("==");
    const lefts = [observables.read()];
    const differs = scanner.is("!=");
    if (!differs && !atEquals()) throw scanner.expected('"=" or "!="');
    for (;;) {
      scanner.advance();
      const { start, kind } = scanner;
      const right = observables.readExplicit() ?? observables.readConstant();
      if (differs || !atEquals() || (typeof right === "bigint" && kind !== "name")) {
        const operands = lefts.map((left) => this.equals(left, right, start));
        if (differs) return { kind: "not", operand: operands[0]! };
        return operands.length === 1 ? operands[0]! : { kind: "and", operands };
      }
      lefts.push(typeof right === "bigint" ? observables.cell(right) : right);
    }
  }

  private equals(left: Observable, right: Value | Observable, offset: number): Proposition {
    this.named.push(left);
    if (typeof right !== "bigint") {
      this.named.push(right);
      return { kind: "equals", left, right };
    }
    if (!left.type || fitsIn(right, left.type.width)) {
      return { kind: "equals", left, right: observedValue(left, right) };
    }
    const { warnings, locations } = this.observables.reading;
    const written = formatValue(right, locations.names);
    warnings.push({
      message: `${left.name} holds ${8 * left.type.width} bits, so it never equals ${written}`,
      place: this.scanner.source.placeOf(offset),
    });
    return { kind: "equals", left, right };
  }
}
