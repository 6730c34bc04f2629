import type { Source } from "../../text/source.js";
import { suggestion } from "../../text/suggest.js";
import { ExpressionParser } from "./expression-parser.js";
import { errorAt, type Block, type CatFile, type Span, type Statement, type Test } from "./syntax.js";

export function parseCatFile(source: Source): CatFile {
  return new Parser(source).file();
}

const TESTS: readonly Test[] = ["acyclic", "irreflexive", "empty"];
const STATEMENTS = ["let", "include", "with", "if", "show", "flag", ...TESTS];

class Parser extends ExpressionParser {
  file(): CatFile {
    const words: string[] = [];
    while (words.length < 2 && this.next.kind === "name") words.push(this.take().text);
    const title = words.length < 2 && this.next.kind === "string" ? this.take().text : words.join(" ");
    const statements: Statement[] = [];
    while (this.next.kind !== "end") statements.push(...this.statement());
    return { title: title || undefined, statements };
  }

  private readonly block = (): Block =>
    this.nested(() => {
      const statements: Statement[] = [];
      while (this.next.kind !== "end" && !["end", "else", "||"].some((word) => this.is(word)))
        statements.push(...this.statement());
      return statements;
    });

  private readonly blockToEnd = (): Block => {
    const body = this.block();
    return this.after("end", () => body);
  };

  private statement(): Block {
    const span = this.span();
    if (this.accept("show") || this.accept("unshow") || this.accept("debug")) {
      // What a model asks herd to draw or print has no effect on any answer.
      this.expression();
      this.optionalName();
      return [];
    }
    return this.accept("let") ? this.let(span) : [this.otherStatement(span)];
  }

  private let(span: Span): Block {
    const definitions = this.definitions();
    // herd tests each round of the fixed point, and a relation that only grows fails one if it fails the last.
    const tests = definitions.recursive && this.accept("when") ? [this.check(this.span(), "axiom")] : [];
    if (tests[0]?.negated) throw errorAt(tests[0], 'a negated check after "when" is not supported');
    this.accept("in");
    return [{ ...span, kind: "let", definitions }, ...tests];
  }

  private otherStatement(span: Span): Statement {
    if (this.accept("include")) {
      if (this.next.kind !== "string") throw this.expected("a file name in quotes");
      return { ...span, kind: "include", file: this.take().text };
    }
    if (this.accept("with"))
      return { ...span, kind: "with", name: this.name(), choices: this.after("from", this.expression) };
    if (this.accept("if")) {
      const [condition, then] = [this.variantCondition(), this.block()];
      this.accept("else");
      return { ...span, kind: "if", condition, then, otherwise: this.blockToEnd() };
    }
    if (this.accept("enum")) {
      const name = this.name();
      this.expect("=");
      this.accept("||");
      return { ...span, kind: "enum", name, tags: this.separated("||", () => this.tag()) };
    }
    if (this.accept("match")) {
      const subject = this.expression();
      return {
        ...span,
        kind: "match",
        subject,
        clauses: this.after("with", () => this.tagClauses(this.block)),
      };
    }
    if (this.accept("forall")) {
      const [name, members] = [this.name(), this.after("in", this.expression)];
      return { ...span, kind: "forall", name, members, body: this.after("do", this.blockToEnd) };
    }
    if (this.accept("procedure")) {
      const [recursive, name, parameters] = [this.accept("rec"), this.name(), this.parameters()];
      return {
        ...span,
        kind: "procedure",
        name,
        recursive,
        parameters,
        body: this.after("=", this.blockToEnd),
      };
    }
    if (this.accept("call")) {
      const callee = { ...this.span(), kind: "name", name: this.name() } as const;
      return { ...span, kind: "call", callee, argument: this.primary(), name: this.optionalName() };
    }
    return this.check(
      span,
      (["flag", "undefined_unless"] as const).find((word) => this.accept(word)) ?? "axiom",
    );
  }

  private check(span: Span, role: CheckStatement["role"]): CheckStatement {
    const negated = this.accept("~");
    const test = TESTS.find((word) => this.accept(word));
    if (!test) throw this.expected(`one of ${STATEMENTS.join(", ")}`, suggestion(this.next.text, STATEMENTS));
    const operand = this.expression();
    return { ...span, kind: "check", role, test, negated, operand, name: this.optionalName() };
  }

  private optionalName(): string | undefined {
    return this.accept("as") ? this.name() : undefined;
  }
}

type CheckStatement = Extract<Statement, { kind: "check" }>;
