import type {
  BinarySymbol,
  Condition,
  Definitions,
  Expression,
  Pattern,
  Span,
  TagClause,
  VariantCondition,
} from "./syntax.js";
import { TokenReader } from "./token-reader.js";
import type { Token } from "./tokens.js";

/** Loosest first. */
const BINARY: readonly BinarySymbol[] = ["|", "++", ";", "\\", "&", "*"];

export class ExpressionParser extends TokenReader {
  protected readonly expression = (): Expression => this.nested(() => this.anyExpression());

  /** An expression of operators alone, which a comma ends. */
  protected readonly term = (): Expression => this.nested(() => this.binary(0));

  protected definitions(): Definitions {
    const recursive = this.accept("rec");
    const bindings = this.separated("and", () => {
      const span = this.span();
      const names = this.is("(") ? this.parameters() : this.separated(",", this.parameter);
      const parameters = this.is("=") || names.length !== 1 ? undefined : this.parameters();
      const body = this.after("=", this.expression);
      const value: Expression = parameters ? { ...span, kind: "function", parameters, body } : body;
      return { ...span, names, value };
    });
    return { recursive, bindings };
  }

  private readonly parameter = (): string => (this.accept("_") ? "_" : this.name());

  protected parameters(): Pattern {
    if (this.next.kind === "name" || this.is("_")) return [this.parameter()];
    if (!this.accept("(")) throw this.expected('"="');
    return this.listUntil(")", this.parameter);
  }

  protected tag(): string {
    if (this.next.kind !== "tag") throw this.expected("a tag, such as 'first");
    return this.take().text;
  }

  protected tagClauses<Body>(body: () => Body): TagClause<Body>[] {
    this.accept("||");
    const clauses = this.separated("||", () => ({
      tag: this.accept("_") ? undefined : this.tag(),
      body: this.after("->", body),
    }));
    this.expect("end");
    return clauses;
  }

  protected variantCondition(): VariantCondition {
    const all = (): VariantCondition => ({
      kind: "&&",
      operands: this.separated("&&", () => this.variant()),
    });
    return { kind: "||", operands: this.separated("||", all) };
  }

  private variant(): VariantCondition {
    if (this.accept("not")) return { kind: "not", operand: this.nested(() => this.variant()) };
    if (this.accept("(")) {
      const inner = this.nested(() => this.variantCondition());
      return this.after(")", () => inner);
    }
    this.accept("variant");
    if (this.next.kind !== "string") throw this.expected("the name of a variant in quotes");
    return { kind: "variant", name: this.take().text };
  }

  private condition(): Condition {
    let count = 0;
    while (["(", "not"].includes(this.ahead(count).text)) count++;
    const { kind, text } = this.ahead(count);
    if (kind === "string" || text === "variant") return this.variantCondition();
    const left = this.expression();
    const comparison = (["=", "subset", "in"] as const).find((word) => this.accept(word));
    if (!comparison) throw this.expected('"=", "subset" or "in"');
    return { kind: comparison, left, right: this.expression() };
  }

  private anyExpression(): Expression {
    const span = this.span();
    const { expression } = this;
    if (this.accept("let"))
      return { ...span, kind: "let", definitions: this.definitions(), body: this.after("in", expression) };
    if (this.accept("fun"))
      return { ...span, kind: "function", parameters: this.parameters(), body: this.after("->", expression) };
    if (this.accept("try"))
      return { ...span, kind: "try", attempt: expression(), fallback: this.after("with", expression) };
    if (this.accept("if")) {
      const condition = this.condition();
      const then = this.after("then", expression);
      return { ...span, kind: "if", condition, then, otherwise: this.after("else", expression) };
    }
    if (this.accept("match")) return this.match(span);
    const items = this.separated(",", () => this.binary(0));
    return items.length === 1 ? items[0]! : { ...span, kind: "tuple", items };
  }

  private match(span: Span): Expression {
    const subject = this.expression();
    this.expect("with");
    this.accept("||");
    if (this.next.kind === "tag" || (this.is("_") && this.ahead(1).text === "->"))
      return { ...span, kind: "match", subject, clauses: this.tagClauses(this.expression) };

    const emptyClause = (): Expression => {
      for (const symbol of ["{", "}", "->"]) this.expect(symbol);
      return this.expression();
    };
    const first = this.is("{") ? emptyClause() : undefined;
    if (first) this.expect("||");
    const parts = [this.parameter(), ...(this.accept("|") ? [this.parameter()] : [])];
    parts.push(this.after("++", this.parameter));
    const otherwise = this.after("->", this.expression);
    const ifEmpty = first ?? this.after("||", emptyClause);
    this.expect("end");
    return { ...span, kind: "matchSet", subject, ifEmpty, parts, otherwise };
  }

  private binary(level: number): Expression {
    const symbol = BINARY[level];
    if (!symbol) return this.unary();
    const outer = this.depth;
    let left = this.binary(level + 1);
    while (this.is(symbol)) {
      this.deeper();
      const span = this.span();
      this.take();
      left = {
        ...span,
        kind: "binary",
        symbol,
        left,
        right: this.binary(symbol === "++" ? level : level + 1),
      };
    }
    this.depth = outer;
    return left;
  }

  private unary(): Expression {
    const outer = this.depth;
    const start = this.span();
    let operand: Expression;
    if (this.accept("~")) {
      this.deeper();
      operand = { ...start, kind: "unary", symbol: "~", operand: this.unary() };
    } else {
      operand = this.primary();
      while ((operand.kind === "name" || operand.kind === "call") && this.startsPrimary(this.next)) {
        this.deeper();
        operand = { ...start, kind: "call", callee: operand, argument: this.primary() };
      }
    }
    for (let symbol; (symbol = (["+", "?", "^-1", "*"] as const).find((postfix) => this.is(postfix)));) {
      if (symbol === "*" && this.isProduct()) break;
      this.deeper();
      operand = { ...this.span(), kind: "unary", symbol, operand };
      this.take();
    }
    this.depth = outer;
    return operand;
  }

  /** A star is a product if an operand follows, and a closure otherwise. */
  private isProduct(): boolean {
    let count = 1;
    while (this.ahead(count).text === "~") count++;
    return this.startsPrimary(this.ahead(count));
  }

  private startsPrimary({ kind, text }: Token): boolean {
    if (kind === "name" || kind === "tag") return true;
    return kind !== "string" && ["(", "[", "{", "_", "0", "begin"].includes(text);
  }

  protected primary(): Expression {
    const span = this.span();
    if (this.next.kind === "name") return { ...span, kind: "name", name: this.take().text };
    if (this.next.kind === "tag") return { ...span, kind: "tag", tag: this.take().text };
    const symbol = (["0", "_"] as const).find((constant) => this.accept(constant));
    if (symbol) return { ...span, kind: "constant", symbol };
    if (this.accept("{")) return { ...span, kind: "set", items: this.listUntil("}", this.term) };
    const closer = this.accept("(") ? ")" : this.accept("[") ? "]" : this.accept("begin") ? "end" : undefined;
    if (!closer) throw this.expected("a set or a relation");
    if (closer === ")" && this.accept(")")) return { ...span, kind: "tuple", items: [] };
    const operand = this.expression();
    this.expect(closer);
    return closer === "]" ? { ...span, kind: "unary", symbol: "[]", operand } : operand;
  }
}
