import type { InputError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import type { Source } from "../../text/source.js";
import type { Span } from "./syntax.js";
import { REFUSED_KEYWORDS, tokenize, type Token } from "./tokens.js";

/** A cursor over the tokens of a cat file. */
export class TokenReader {
  private readonly tokens: Token[];
  private position = 0;
  protected depth = 0;

  constructor(private readonly source: Source) {
    this.tokens = tokenize(source);
  }

  protected ahead(count: number): Token {
    return this.tokens[this.position + count] ?? this.tokens.at(-1)!;
  }

  protected get next(): Token {
    return this.tokens[this.position]!;
  }

  protected span(): Span {
    return { source: this.source, offset: this.next.offset };
  }

  protected take(): Token {
    return this.tokens[this.position++]!;
  }

  protected is(text: string): boolean {
    return this.next.text === text && this.next.kind !== "string";
  }

  protected accept(text: string): boolean {
    return this.is(text) && Boolean(this.take());
  }

  protected expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  protected name(): string {
    if (this.next.kind !== "name") throw this.expected("a name");
    return this.take().text;
  }

  /** Goes one level deeper, and gives the level to come back to. */
  protected deeper(): number {
    if (this.depth >= LIMITS.nesting) {
      throw this.source.error(this.next.offset, `nested deeper than the limit of ${LIMITS.nesting}`);
    }
    return this.depth++;
  }

  protected separated<T>(separator: string, item: () => T): T[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  protected listUntil<T>(closer: string, item: () => T): T[] {
    if (this.accept(closer)) return [];
    const items = this.separated(",", item);
    this.expect(closer);
    return items;
  }

  protected after<T>(word: string, part: () => T): T {
    this.expect(word);
    return part();
  }

  protected nested<T>(part: () => T): T {
    const outer = this.deeper();
    const result = part();
    this.depth = outer;
    return result;
  }

  protected expected(what: string, hint: string = ""): InputError {
    const { kind, text, offset } = this.next;
    if (kind === "keyword" && text === "catdep") {
      const problem =
        '"catdep" is not supported: the model works out dependencies from events for registers, which have none here';
      return this.source.error(offset, `${problem}; in place of herd's aarch64.cat, use --model armv8`);
    }
    if (kind === "keyword" && REFUSED_KEYWORDS.has(text))
      return this.source.error(offset, `"${text}" is part of cat that wmm does not support`);
    return this.source.error(
      offset,
      `expected ${what}, but found ${kind === "end" ? "the end of the file" : `"${text}"`}${hint}`,
    );
  }
}
