import type { InputError } from "./errors.js";
import { LIMITS, TOO_DEEP } from "./limits.js";
import type { Source } from "./source.js";

export interface Token {
  /** The cursor knows `name`, `string` and `end`, which must be the last token. */
  readonly kind: string;
  readonly text: string;
  readonly offset: number;
}

/** The base of a parser by recursive descent. */
export class TokenCursor<Kind extends Token = Token> {
  private position = 0;
  protected depth = 0;

  constructor(
    protected readonly source: Source,
    private readonly tokens: readonly Kind[],
  ) {}

  protected ahead(count: number): Kind {
    return this.tokens[this.position + count] ?? this.tokens.at(-1)!;
  }

  protected get next(): Kind {
    return this.tokens[this.position]!;
  }

  protected take(): Kind {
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
      throw this.source.error(this.next.offset, TOO_DEEP);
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
    return this.source.error(
      offset,
      `expected ${what}, but found ${kind === "end" ? "the end of the file" : `"${text}"`}${hint}`,
    );
  }
}
