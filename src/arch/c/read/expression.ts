import { constant } from "../../../program/expression.js";
import type { Operator } from "../../../program/operators.js";
import { atFinalClauses } from "../../../litmus/read-condition.js";
import type { Scanner } from "../../../litmus/scanner.js";
import { AtomicCall } from "./atomics.js";
import { C_KEYWORDS, type Scopes } from "./scopes.js";
import { atType, readCastType } from "./types.js";
import { integer, operand, type Evaluator, type Meaning, type Operand, type Target } from "./values.js";
import { BINARY } from "../../wmm/expression.js";
import { INFIX, PRECEDENCE } from "../../wmm/syntax.js";

const COMPOUND_ASSIGNMENTS: ReadonlyMap<string, Operator> = new Map(
  [...INFIX]
    .filter(
      ([, { precedence }]) => precedence !== PRECEDENCE.equality && precedence !== PRECEDENCE.relational,
    )
    .map(([operator, { symbol }]) => [`${symbol}=`, operator]),
);
const CONSTANTS: ReadonlyMap<string, bigint> = new Map([
  ["true", 1n],
  ["false", 0n],
  ["null", 0n],
]);

/** Reads C's expressions, and emits their side effects from left to right, marking those that C does not order. */
export class CExpressionReader {
  constructor(
    private readonly scanner: Scanner,
    private readonly scopes: Scopes,
    private readonly evaluator: Evaluator,
  ) {}

  value(depth: number): Operand {
    return this.evaluator.valueOf(this.assignment(depth));
  }

  /** Assignments with commas between them. */
  expression(depth: number): Meaning {
    let last = this.assignment(depth);
    if (!this.scanner.is(",")) return last;
    while (this.scanner.accept(",")) {
      this.evaluator.discard(last);
      last = this.assignment(depth);
    }
    return last.kind === "void" ? last : this.evaluator.valueOf(last);
  }

  private assignment(depth: number): Meaning {
    const { scanner, evaluator } = this;
    const { position } = evaluator.code;
    const left = this.conditional(depth);
    const { start, word } = scanner;
    const operator = COMPOUND_ASSIGNMENTS.get(word);
    if (!operator && word !== "=") return left;
    const target = this.target(left, start);
    scanner.advance();
    const readRight = (): Operand => this.value(depth + 1);
    if (!operator) {
      const value =
        target.kind === "cell" ? this.beside(position, target.address, readRight, start) : readRight();
      return evaluator.store(target, value, start);
    }
    const old = evaluator.valueOf(target);
    const result = evaluator.combine(operator, old, this.beside(position, old, readRight, start), start);
    return evaluator.store(target, result, start);
  }

  /** Reads an operand that is unsequenced with `left`, whose code started at `from`. */
  private beside(from: number, left: Operand, readRight: () => Operand, offset: number): Operand {
    const { evaluator } = this;
    const first = evaluator.since(from, left);
    const right = readRight();
    evaluator.unsequenced(first, evaluator.since(first.to, right), offset);
    return right;
  }

  private conditional(depth: number): Meaning {
    const { scanner, evaluator } = this;
    const condition = this.binary(PRECEDENCE.logicalOr, depth);
    if (!scanner.accept("?")) return condition;
    return evaluator.choose(
      evaluator.valueOf(condition),
      () => evaluator.valueOf(this.expression(depth + 1)),
      () => {
        scanner.expect(":");
        return evaluator.valueOf(this.conditional(depth + 1));
      },
    );
  }

  private binary(lowest: number, depth: number): Meaning {
    const { scanner, evaluator } = this;
    const { position } = evaluator.code;
    let left = this.unary(depth);
    for (let next; (next = BINARY.get(scanner.word)) && next.precedence >= lowest;) {
      const { operator, precedence } = next;
      const { start } = scanner;
      if (this.atNextStatement()) throw scanner.missing('";"');
      const first = evaluator.valueOf(left);
      scanner.advance();
      const second = (): Operand => evaluator.valueOf(this.binary(precedence + 1, depth + 1));
      const truth = (): Operand => evaluator.not(evaluator.not(second()));
      if (operator === "&&") left = evaluator.choose(first, truth, () => integer(0n));
      else if (operator === "||") left = evaluator.choose(first, () => integer(1n), truth);
      else left = evaluator.combine(operator, first, this.beside(position, first, second, start), start);
    }
    return left;
  }

  /** A line that starts with `*x` is no multiplication if `x` is a pointer. */
  private atNextStatement(): boolean {
    const { scanner } = this;
    if (!scanner.is("*") || !scanner.startsLine()) return false;
    return scanner.lookAhead(() => (this.scopes.find(scanner.text)?.type.pointers ?? 0) > 0);
  }

  private unary(depth: number): Meaning {
    const { scanner, evaluator } = this;
    scanner.checkNesting(depth);
    const { start, word } = scanner;
    if (word === "&")
      throw scanner.error(
        '"&" is only supported on a local that is the expected value of a compare-exchange',
      );
    if (word === "(" && scanner.lookAhead(() => this.atCastType())) return this.cast(depth);
    if (!["-", "+", "~", "!", "*", "++", "--"].includes(word)) return this.postfix(depth);
    scanner.advance();
    const inner = this.unary(depth + 1);
    if (word === "++" || word === "--") return this.increment(inner, word, start);
    const value = evaluator.valueOf(inner);
    if (word === "*") return { kind: "cell", address: evaluator.requirePointer(value, start), offset: start };
    if (word === "!") {
      evaluator.checkTested(value, start);
      return evaluator.not(value);
    }
    if (word === "~") return evaluator.combine("xor", value, integer(-1n), start);
    return word === "-" ? evaluator.minus(value, start) : value;
  }

  private atCastType(): boolean {
    return atType(this.scanner) && !this.scopes.find(this.scanner.text);
  }

  private cast(depth: number): Meaning {
    const { scanner, evaluator } = this;
    const offset = scanner.start;
    const type = readCastType(scanner);
    const inner = this.unary(depth + 1);
    if (type === "bool") return evaluator.not(evaluator.not(evaluator.valueOf(inner)));
    if (type !== "void") return evaluator.converted(evaluator.valueOf(inner), type);
    evaluator.discard(inner);
    return { kind: "void", name: "a cast to void", offset };
  }

  private postfix(depth: number): Meaning {
    const { scanner, evaluator } = this;
    const inner = this.primary(depth);
    const { start, word } = scanner;
    if (word === "[") throw scanner.error("arrays are not supported in C tests");
    if (word === "->") throw scanner.error("structures are not supported in C tests");
    if (word !== "++" && word !== "--") return inner;
    scanner.advance();
    // Undoing the step gives the old value without a register to hold it.
    return evaluator.combine(
      word === "++" ? "sub" : "add",
      this.increment(inner, word, start),
      integer(1n),
      start,
    );
  }

  private increment(meaning: Meaning, symbol: "++" | "--", offset: number): Operand {
    const { evaluator } = this;
    const target = this.target(meaning, offset);
    const operator = symbol === "++" ? "add" : "sub";
    return evaluator.store(
      target,
      evaluator.combine(operator, evaluator.valueOf(target), integer(1n), offset),
      offset,
    );
  }

  private primary(depth: number): Meaning {
    const { scanner, scopes } = this;
    if (scanner.isKind("number")) return this.evaluator.literal();
    if (scanner.accept("(")) {
      const inner = this.expression(depth + 1);
      scanner.expect(")");
      return inner;
    }
    const isKnown = scopes.find(scanner.text) !== undefined;
    if (
      !scanner.isKind("name") ||
      (!isKnown && (C_KEYWORDS.includes(scanner.word) || atFinalClauses(scanner)))
    ) {
      throw scanner.expected("an expression");
    }
    if (scanner.isFollowedBy("("))
      return new AtomicCall(scanner, scopes, this.evaluator, () => this.value(depth + 1)).read();
    const named = CONSTANTS.get(scanner.word);
    if (named !== undefined && !isKnown) {
      scanner.advance();
      return integer(named);
    }
    const variable = scopes.read();
    return variable.kind === "local" ? variable : operand(constant(variable.address), variable.type);
  }

  private target(meaning: Meaning, offset: number): Target {
    if (meaning.kind === "local" || meaning.kind === "cell") return meaning;
    throw this.scanner.error('only a local, or a location such as "*x", can be assigned to', offset);
  }
}
