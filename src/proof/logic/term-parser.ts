import type { Place } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import { TokenCursor, type Token } from "../../text/token-cursor.js";
import {
  apply,
  joined,
  KINDS,
  operation,
  sortOfVariable,
  variable,
  type Operator,
  type Term,
} from "./syntax.js";

const TOKEN = /\s+|#.*|"(?<string>[^"\n]*)"|(?<name>\w+(?:-\w+)*)|(?<mark><->|->|:=|!=|<=|[^])/g;

function tokenize({ text }: Source): Token[] {
  const tokens = [...text.matchAll(TOKEN)].flatMap(({ groups, index: offset }) =>
    Object.entries(groups!).flatMap(([kind, text]) => (text === undefined ? [] : [{ kind, text, offset }])),
  );
  return [...tokens, { kind: "end", text: "", offset: text.length }];
}

/** Reads terms. From the loosest: a quantifier or `if`, `->`, `<->`, `or`, `and`, `not`, a comparison, `+`. */
export class TermParser extends TokenCursor {
  constructor(source: Source) {
    super(source, tokenize(source));
  }

  protected place(): Place {
    return this.source.placeOf(this.next.offset);
  }

  protected term(): Term {
    const left = this.infix(["<->"], () => this.chain("or", () => this.chain("and", () => this.unary())));
    return this.accept("->") ? operation("->", left, this.term()) : left;
  }

  protected variable(): string {
    if (!sortOfVariable(this.next.text)) throw this.expected("a variable: a capital letter, p or q");
    return this.name();
  }

  /** Empty without the brackets. */
  protected bracketed<T>(item: () => T): T[] {
    return this.accept("(") ? this.listUntil(")", item) : [];
  }

  private chain(operator: "and" | "or", part: () => Term): Term {
    return joined(operator, this.separated(operator, part));
  }

  private infix(operators: readonly Operator[], part: () => Term): Term {
    const left = part();
    const operator = operators.find((candidate) => this.accept(candidate));
    return operator ? operation(operator, left, part()) : left;
  }

  private unary(): Term {
    if (this.accept("not")) return operation("not", this.unary());
    if (this.accept("if")) {
      const part = (): Term => this.term();
      return operation("if", part(), this.after("then", part), this.after("else", part));
    }
    const kind = (["forall", "exists"] as const).find((word) => this.accept(word));
    if (!kind) return this.infix(["=", "!=", "<", "<="], () => this.infix(["+"], () => this.primary()));
    const variables = [this.variable()];
    while (!this.accept(":")) variables.push(this.variable());
    return { kind, variables, body: this.term() };
  }

  private primary(): Term {
    if (this.accept("(")) {
      const inner = this.term();
      this.expect(")");
      return inner;
    }
    const place = this.place();
    const name = this.name();
    if (name === "true" || name === "false") return { kind: "constant", value: name === "true" };
    if (/^\d+$/.test(name)) return { kind: "constant", value: Number(name) };
    if (sortOfVariable(name) && !this.is("(")) return variable(name);
    const args = this.bracketed(() => this.term());
    const value = KINDS.find((kind) => kind === name);
    if (value) return operation("=", apply("kind", ...args), { kind: "constant", value });
    return { kind: "apply", name, args, place };
  }
}
