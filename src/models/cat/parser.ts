import type { InputError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import type { Source } from "../../text/source.js";
import { suggestion } from "../../text/suggest.js";
import type { BinarySymbol, CatFile, Definitions, Expression, Span, Statement, Test } from "./syntax.js";
import { REFUSED_KEYWORDS, tokenize, type Token } from "./tokens.js";

export function parseCatFile(source: Source): CatFile {
  return new Parser(source).file();
}

/** Loosest first. */
const BINARY: readonly BinarySymbol[] = ["|", ";", "\\", "&", "*"];
const TESTS: readonly Test[] = ["acyclic", "irreflexive", "empty"];
const STATEMENTS = ["let", "include", "show", "flag", ...TESTS];

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(private readonly source: Source) {
    this.tokens = tokenize(source);
  }

  file(): CatFile {
    const words: string[] = [];
    while (words.length < 2 && this.next.kind === "name") words.push(this.take().text);
    const title = words.length < 2 && this.next.kind === "string" ? this.take().text : words.join(" ");
    const statements: Statement[] = [];
    while (this.next.kind !== "end") {
      if (this.accept("show") || this.accept("unshow")) this.shown();
      else statements.push(this.statement());
    }
    return { title: title || undefined, statements };
  }

  private statement(): Statement {
    const span = this.span();
    if (this.accept("let")) {
      const definitions = this.definitions();
      this.accept("in");
      return { ...span, kind: "let", definitions };
    }
    if (this.accept("include")) {
      if (this.next.kind !== "string") throw this.expected("a file name in quotes");
      return { ...span, kind: "include", file: this.take().text };
    }
    if (this.is("with")) {
      throw this.source.error(
        span.offset,
        '"with … from" is not supported: the solver chooses co, so include "cos.cat"',
      );
    }
    const role = this.accept("flag")
      ? "flag"
      : this.accept("undefined_unless")
        ? "undefined_unless"
        : "axiom";
    const negated = this.accept("~");
    const test = TESTS.find((word) => this.accept(word));
    if (!test) throw this.expected(`one of ${STATEMENTS.join(", ")}`, suggestion(this.next.text, STATEMENTS));
    const operand = this.expression();
    return {
      ...span,
      kind: "check",
      role,
      test,
      negated,
      operand,
      name: this.accept("as") ? this.name() : undefined,
    };
  }

  /** What a model asks herd to draw has no effect on any answer. */
  private shown(): void {
    do this.expression();
    while (this.accept(","));
    if (this.accept("as")) this.name();
  }

  private definitions(): Definitions {
    const recursive = this.accept("rec");
    const bindings: Definitions["bindings"][number][] = [];
    do {
      const span = this.span();
      const name = this.name();
      const parameters = this.is("=") ? undefined : this.parameters();
      this.expect("=");
      const body = this.expression();
      bindings.push({
        ...span,
        name,
        value: parameters ? { ...span, kind: "function", parameters, body } : body,
      });
    } while (this.accept("and"));
    return { recursive, bindings };
  }

  private parameters(): string[] {
    const parameter = (): string => (this.accept("_") ? "_" : this.name());
    if (this.next.kind === "name" || this.is("_")) return [parameter()];
    if (!this.accept("(")) throw this.expected('"="');
    return this.listUntilBracket(parameter);
  }

  private listUntilBracket<T>(item: () => T): T[] {
    if (this.accept(")")) return [];
    const items = [item()];
    while (this.accept(",")) items.push(item());
    this.expect(")");
    return items;
  }

  private expression(): Expression {
    const outer = this.deeper();
    const span = this.span();
    let expression: Expression;
    if (this.accept("let")) {
      const definitions = this.definitions();
      this.expect("in");
      expression = { ...span, kind: "let", definitions, body: this.expression() };
    } else if (this.accept("fun")) {
      const parameters = this.parameters();
      this.expect("->");
      expression = { ...span, kind: "function", parameters, body: this.expression() };
    } else if (this.accept("try")) {
      const attempt = this.expression();
      this.expect("with");
      expression = { ...span, kind: "try", attempt, fallback: this.expression() };
    } else expression = this.binary(0);
    this.depth = outer;
    return expression;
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
      left = { ...span, kind: "binary", symbol, left, right: this.binary(level + 1) };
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
    let after = this.position + 1;
    while (this.tokens[after]!.text === "~") after++;
    return this.startsPrimary(this.tokens[after]!);
  }

  private startsPrimary({ kind, text }: Token): boolean {
    return kind === "name" || (kind !== "string" && ["(", "[", "{", "_", "0", "begin"].includes(text));
  }

  private primary(): Expression {
    const span = this.span();
    if (this.next.kind === "name") return { ...span, kind: "name", name: this.take().text };
    const symbol = (["0", "_"] as const).find((constant) => this.accept(constant));
    if (symbol) return { ...span, kind: "constant", symbol };
    if (this.accept("{")) {
      if (this.accept("}")) return { ...span, kind: "constant", symbol: "{}" };
      throw this.source.error(
        span.offset,
        'a set written out in "{ }" is not supported, except the empty one',
      );
    }
    if (this.accept("(")) {
      const items = this.listUntilBracket(() => this.expression());
      return items.length === 1 ? items[0]! : { ...span, kind: "tuple", items };
    }
    const closer = this.accept("[") ? "]" : this.accept("begin") ? "end" : undefined;
    if (!closer) throw this.expected("a set or a relation");
    const operand = this.expression();
    this.expect(closer);
    return closer === "]" ? { ...span, kind: "unary", symbol: "[]", operand } : operand;
  }

  private get next(): Token {
    return this.tokens[this.position]!;
  }

  private span(): Span {
    return { source: this.source, offset: this.next.offset };
  }

  private take(): Token {
    return this.tokens[this.position++]!;
  }

  private is(text: string): boolean {
    return this.next.text === text && this.next.kind !== "string";
  }

  private accept(text: string): boolean {
    return this.is(text) && Boolean(this.take());
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  private name(): string {
    if (this.next.kind !== "name") throw this.expected("a name");
    return this.take().text;
  }

  /** Goes one level deeper, and gives the level to come back to. */
  private deeper(): number {
    if (this.depth >= LIMITS.nesting) {
      throw this.source.error(this.next.offset, `nested deeper than the limit of ${LIMITS.nesting}`);
    }
    return this.depth++;
  }

  private expected(what: string, hint: string = ""): InputError {
    const { kind, text, offset } = this.next;
    const isRefused =
      kind === "keyword"
        ? REFUSED_KEYWORDS.has(text)
        : kind === "symbol" && /^(\+\+|\|\||&&|'.*)$/.test(text);
    if (isRefused) return this.source.error(offset, `"${text}" is part of cat that wmm does not support`);
    return this.source.error(
      offset,
      `expected ${what}, but found ${kind === "end" ? "the end of the file" : `"${text}"`}${hint}`,
    );
  }
}
