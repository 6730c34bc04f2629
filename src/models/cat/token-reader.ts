import type { InputError } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import { TokenCursor } from "../../text/token-cursor.js";
import type { Span } from "./syntax.js";
import { REFUSED_KEYWORDS, tokenize, type Token } from "./tokens.js";

/** A cursor over the tokens of a cat file. */
export class TokenReader extends TokenCursor<Token> {
  constructor(source: Source) {
    super(source, tokenize(source));
  }

  protected span(): Span {
    return { source: this.source, offset: this.next.offset };
  }

  protected override expected(what: string, hint?: string): InputError {
    const { kind, text, offset } = this.next;
    if (kind === "keyword" && text === "catdep") {
      const problem =
        '"catdep" is not supported: the model works out dependencies from events for registers, which have none here';
      return this.source.error(offset, `${problem}; in place of herd's aarch64.cat, use --model armv8`);
    }
    if (kind === "keyword" && REFUSED_KEYWORDS.has(text))
      return this.source.error(offset, `"${text}" is part of cat that wmm does not support`);
    return super.expected(what, hint);
  }
}
