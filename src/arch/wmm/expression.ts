import { readNumber } from "../../litmus/constants.js";
import { atFinalClauses } from "../../litmus/read-condition.js";
import type { Scanner } from "../../litmus/scanner.js";
import { binary, constant, ONE, select, ZERO, type Expression } from "../../program/expression.js";
import { ALL_ONES, applyOperator, type Operator } from "../../program/operators.js";
import { isAddress, signedPart, type Width } from "../../program/value.js";
import { isZero } from "../expressions.js";
import { addressOfElement, arrayNamed } from "./elements.js";
import type { Scope } from "./scope.js";
import { INFIX, PRECEDENCE, UNSIGNED_OPERATORS } from "./syntax.js";

interface Parsed {
  readonly expression: Expression;
  /** The depth of the tree, which a long chain of operators raises without any recursion here. */
  readonly height: number;
  /** Parentheses keep an expression from being regrouped. */
  readonly isParenthesised?: boolean;
}

export interface BinaryOperator {
  readonly precedence: number;
  readonly operator: Operator | "&&" | "||";
}

export const BINARY: ReadonlyMap<string, BinaryOperator> = new Map<string, BinaryOperator>([
  ...Array.from(INFIX, ([operator, { symbol, precedence }]) => [symbol, { operator, precedence }] as const),
  ["&&", { operator: "&&", precedence: PRECEDENCE.logicalAnd }],
  ["||", { operator: "||", precedence: PRECEDENCE.logicalOr }],
]);

export function readExpression(scope: Scope): Expression {
  return new ExpressionReader(scope).conditional(0).expression;
}

/** A name, a number or a parenthesised expression. */
export function readOperand(scope: Scope): Expression {
  return new ExpressionReader(scope).primary(0).expression;
}

/** An operand, or an array's element. */
export function readAddress(scope: Scope): Expression {
  const reader = new ExpressionReader(scope);
  return (atElement(scope.scanner) ? reader.element(0, true) : reader.primary(0)).expression;
}

export function atBinaryOperator(scanner: Scanner): boolean {
  return BINARY.has(scanner.word) && !scanner.is("|") && !atElementsAddress(scanner);
}

function atElement(scanner: Scanner): boolean {
  return scanner.isKind("name") && scanner.isFollowedBy("[") && !atFinalClauses(scanner);
}

/** `&buf[r1]`. */
function atElementsAddress(scanner: Scanner): boolean {
  return scanner.is("&") && scanner.lookAhead(() => atElement(scanner));
}

class ExpressionReader {
  private readonly scanner: Scanner;
  private openParentheses = 0;

  constructor(private readonly scope: Scope) {
    this.scanner = scope.scanner;
  }

  conditional(depth: number): Parsed {
    const condition = this.binary(PRECEDENCE.logicalOr, depth);
    if (!this.scanner.accept("?")) return condition;
    const then = this.conditional(depth + 1);
    this.scanner.expect(":");
    const otherwise = this.conditional(depth + 1);
    const expression = select(condition.expression, then.expression, otherwise.expression);
    return this.above(expression, condition, then, otherwise);
  }

  private binary(lowest: number, depth: number): Parsed {
    let left = this.unary(depth);
    for (let next = this.nextOperator(); next && next.precedence >= lowest; next = this.nextOperator()) {
      this.scanner.advance();
      if (next.operator === "||") this.scanner.advance();
      const right = this.binary(next.precedence + 1, depth + 1);
      left = this.above(combine(next.operator, left, right.expression), left, right);
    }
    return left;
  }

  /** Outside parentheses, `|` also parts columns. It is an operator if what follows cannot start a cell. */
  private nextOperator(): BinaryOperator | undefined {
    const { scanner } = this;
    if (!scanner.is("|")) return BINARY.get(scanner.word);
    const { end } = scanner;
    return scanner.lookAhead(() => {
      const symbol = scanner.start === end && scanner.accept("|") ? "||" : "|";
      return this.openParentheses > 0 || this.atOperandOnly() ? BINARY.get(symbol) : undefined;
    });
  }

  private atOperandOnly(): boolean {
    const { scanner } = this;
    if (this.scope.atRegister()) return !scanner.isFollowedBy("=") && !scanner.isFollowedBy(":");
    return (
      scanner.isKind("number") || (["(", "-", "~", "!"].includes(scanner.word) && !atFinalClauses(scanner))
    );
  }

  private unary(depth: number): Parsed {
    const { scanner } = this;
    scanner.checkNesting(depth);
    const symbol = scanner.word;
    if (!["-", "+", "~", "!"].includes(symbol) || this.atNegativeNumber()) return this.primary(depth);
    scanner.advance();
    const operand = this.unary(depth + 1);
    if (symbol === "+") return operand;
    if (symbol === "-") return this.above(binary("sub", ZERO, operand.expression), operand);
    if (symbol === "!") return this.above(isZero(operand.expression), operand);
    return this.above(binary("xor", operand.expression, constant(ALL_ONES)), operand);
  }

  private atNegativeNumber(): boolean {
    return this.scanner.is("-") && this.scanner.lookAhead(() => this.scanner.isKind("number"));
  }

  primary(depth: number): Parsed {
    const { scanner } = this;
    if (scanner.isKind("number") || this.atNegativeNumber()) {
      return { expression: constant(readNumber(scanner)), height: 0 };
    }
    if (scanner.is("(")) return { ...this.arguments(1, depth)[0]!, isParenthesised: true };
    if (atElementsAddress(scanner)) {
      scanner.advance();
      return this.element(depth, false);
    }
    if (!scanner.isKind("name") || (scanner.startsLine() && atFinalClauses(scanner))) {
      throw scanner.expected("a register, a location, a number or an expression in parentheses");
    }
    const { word, text, start } = scanner;
    scanner.advance();
    if (scanner.is("[")) {
      const problem = `an element is no value: read it by "Ld ${text}[...]", or take its address by "&${text}[...]"`;
      throw scanner.error(problem, start);
    }
    const call = scanner.is("(") ? this.call(word, depth) : undefined;
    return call ?? { expression: this.scope.meaningOf(text, start), height: 0 };
  }

  /** The address of `buf[r1]`. As in C, one that is not accessed may be just past the last element. */
  element(depth: number, isAccessed: boolean): Parsed {
    const { scanner, scope } = this;
    const { text: name, start } = scanner;
    const base = scope.meaningOf(name, start);
    if (base.kind !== "constant")
      throw scanner.error(
        `${name} is a register, and only an array has elements; add bytes, as in "(${name} + 8)"`,
      );
    const array = arrayNamed(scope.declarations, name);
    if (!array)
      throw scanner.error(
        `${name} is not an array; the initial state declares one, as in "{ long ${name}[4]; }"`,
      );
    scanner.advance();
    const index = this.arguments(1, depth, "[]")[0]!;
    if (index.expression.kind === "constant") {
      const { value } = index.expression;
      if (isAddress(value))
        throw scanner.error(
          "this index is a location's address; load its value into a register first",
          start,
        );
      if (value >= array.length + (isAccessed ? 0 : 1))
        throw scanner.error(`${name} has no element ${signedPart(value)}`, start);
    }
    const expression = addressOfElement(base.value, index.expression, array.width);
    // The product and the sum are a level each.
    return this.above(expression, { ...index, height: index.height + 1 });
  }

  /** `ltu(r1, r2)`, or a cut such as `sext32(r1)`. */
  private call(name: string, depth: number): Parsed | undefined {
    const operator = UNSIGNED_OPERATORS.find((known) => known === name);
    if (operator) {
      const [left, right] = this.arguments(2, depth) as [Parsed, Parsed];
      return this.above(binary(operator, left.expression, right.expression), left, right);
    }
    const cut = /^([sz])ext(8|16|32|64)$/.exec(name);
    if (!cut) return undefined;
    const operand = this.arguments(1, depth)[0]!;
    const [width, signed] = [(Number(cut[2]) / 8) as Width, cut[1] === "s"];
    return this.above({ kind: "extend", operand: operand.expression, width, signed }, operand);
  }

  private arguments(count: number, depth: number, brackets: "()" | "[]" = "()"): Parsed[] {
    this.openParentheses++;
    const parsed = Array.from({ length: count }, (_, index) => {
      this.scanner.expect(index === 0 ? brackets[0]! : ",");
      return this.conditional(depth + 1);
    });
    if (this.scanner.is("=")) throw this.scanner.error('a comparison is written "=="');
    this.scanner.expect(brackets[1]!);
    this.openParentheses--;
    return parsed;
  }

  private above(expression: Expression, ...operands: Parsed[]): Parsed {
    const height = 1 + Math.max(...operands.map((operand) => operand.height));
    this.scanner.checkNesting(height);
    return { expression, height };
  }
}

function combine(operator: BinaryOperator["operator"], parsed: Parsed, right: Expression): Expression {
  const left = parsed.expression;
  if (operator === "&&") return select(left, binary("ne", right, ZERO), ZERO);
  if (operator === "||") return select(left, ONE, binary("ne", right, ZERO));
  return (
    (parsed.isParenthesised ? undefined : regrouped(operator, left, right)) ?? binary(operator, left, right)
  );
}

/**
 * `a + 100` is one address. `x + r - r` is read as `x + (r - r)`: the sum of two addresses is undefined, and
 * this false dependency has to work when `r` holds one.
 */
export function regrouped(operator: Operator, left: Expression, right: Expression): Expression | undefined {
  if (operator !== "add" && operator !== "sub") return undefined;
  if (left.kind === "constant" && right.kind === "constant") {
    const isOffset = isAddress(left.value) && !isAddress(right.value);
    return isOffset ? constant(applyOperator(operator, left.value, right.value)!) : undefined;
  }
  if (operator !== "sub" || right.kind !== "register" || left.kind !== "binary" || left.operator !== "add") {
    return undefined;
  }
  const cancels = (term: Expression): boolean => term.kind === "register" && term.name === right.name;
  if (!cancels(left.right) && !cancels(left.left)) return undefined;
  return binary("add", cancels(left.right) ? left.left : left.right, binary("sub", right, right));
}
