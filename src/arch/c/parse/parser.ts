import type { InputError } from "../../../text/errors.js";
import { LIMITS, TOO_DEEP } from "../../../text/limits.js";
import { errorAfter, errorAt, unexpected, type Range, type Token } from "../preprocess/tokens.js";
import type { Case, Declarator } from "./syntax.js";

export const STATEMENT_KEYWORDS: readonly string[] = [
  "if", "else", "while", "do", "for", "break", "continue", "return", "switch", "case", "default", "goto",
]; // prettier-ignore

/** What the statements of one function refer to. */
export interface Body {
  readonly labels: Set<string>;
  readonly gotos: Token[];
  /** From the outside in: the cases of each open `switch`, and `undefined` for each open loop. */
  readonly enclosing: (Case[] | undefined)[];
  returns: number;
  hasBackwardGoto: boolean;
}

/** A cursor over tokens, with the names in scope: C cannot be parsed without knowing which are types. */
export class Parser {
  readonly addressed = new Set<string>();
  /** The name in each call so far. */
  readonly called: string[] = [];
  body: Body | undefined;
  private index = 0;
  private depth = 0;
  private readonly scopes: Map<string, Declarator | "type" | "constant">[];

  constructor(
    private readonly tokens: readonly Token[],
    typeNames: Iterable<string>,
    readonly isLitmus: boolean = false,
  ) {
    this.scopes = [new Map(Array.from(typeNames, (name) => [name, "type"]))];
  }

  /** The token that comes next. */
  get token(): Token {
    return this.peek(0);
  }

  get previous(): Token {
    return this.tokens[Math.max(0, this.index - 1)]!;
  }

  peek(ahead: number): Token {
    return this.tokens[this.index + ahead] ?? this.tokens.at(-1)!;
  }

  take(): Token {
    const { token } = this;
    if (token.kind !== "end") this.index++;
    return token;
  }

  is(text: string): boolean {
    return this.token.text === text;
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string): Token {
    if (this.is(text)) return this.take();
    throw text === ";" && this.token.startsLine ? this.missing('";"') : this.expected(`"${text}"`);
  }

  /** Takes a name. `what` describes it for the error. */
  name(what: string): Token {
    if (this.token.kind !== "name" || STATEMENT_KEYWORDS.includes(this.token.text)) throw this.expected(what);
    return this.take();
  }

  /** Reads items with commas between them, and the `closing` token. */
  list<Item>(closing: string, read: () => Item): Item[] {
    const items: Item[] = [];
    if (this.accept(closing)) return items;
    do items.push(read());
    while (this.accept(",") && !(closing === "}" && this.is("}")));
    if (!this.accept(closing)) throw this.expected(`"," or "${closing}"`);
    return items;
  }

  /** Skips an opening parenthesis and all up to its partner. */
  skipParentheses(): Token[] {
    const from = this.index;
    this.expect("(");
    for (let depth = 1; depth > 0; this.take()) {
      if (this.token.kind === "end") throw this.expected('")"');
      depth += Number(this.is("(")) - Number(this.is(")"));
    }
    return this.tokens.slice(from + 1, this.index - 1);
  }

  since(first: Token): Range {
    return { first, last: this.previous };
  }

  expected(what: string, names: Iterable<string> = []): InputError {
    if (this.token.kind === "end") return this.missing(`${what}, but the input ends here`);
    return unexpected(this.token, what, names);
  }

  /** The error for something that is missing right after the last token taken. */
  missing(what: string): InputError {
    return errorAfter(this.previous, `expected ${what}`);
  }

  /** Reads a part of the tree that lies one level deeper. */
  nested<T>(read: () => T): T {
    this.checkNesting(1);
    this.depth++;
    const result = read();
    this.depth--;
    return result;
  }

  checkNesting(more: number): void {
    if (this.depth + more > LIMITS.nesting) throw errorAt(this.token, TOO_DEEP);
  }

  scoped<T>(read: () => T): T {
    this.scopes.push(new Map());
    const result = read();
    this.scopes.pop();
    return result;
  }

  declare(name: string, meaning: Declarator | "type" | "constant"): void {
    this.scopes.at(-1)!.set(name, meaning);
  }

  find(name: string): Declarator | "type" | "constant" | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  typeNames(): string[] {
    return this.scopes.flatMap((scope) => [...scope.keys()].filter((name) => scope.get(name) === "type"));
  }
}
