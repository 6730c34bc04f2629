import { endOfNestedComment } from "../text/comments.js";
import type { InputError } from "../text/errors.js";
import { LIMITS, TOO_DEEP } from "../text/limits.js";
import type { Source } from "../text/source.js";
import { suggestion } from "../text/suggest.js";

const LONGEST_WORD = 255;
const PAIRS = new Set(["/\\", "\\/", "==", "!=", "<=", ">=", "<<", ">>", "&&", "=>"]);

/** What a PDF or a word processor puts in place of ASCII. */
export const TYPESET: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "∧": "/\\", "∨": "\\/", "¬": "~", "∼": "~", "˜": "~", "≠": "!=", "≤": "<=", "≥": ">=", "⇒": "=>",
    "−": "-", "–": "-", "‐": "-", "‑": "-", "×": "*", "∗": "*", "∣": "|", "∃": "exists", "∀": "forall",
  }), // prettier-ignore
);

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** A letter, a digit, `_` or `.`. */
function isWordCharacter(code: number): boolean {
  return ((code | 32) >= 97 && (code | 32) <= 122) || isDigit(code) || code === 95 || code === 46;
}

/** For a symbol that is wrong wherever it stands. */
export function symbolHint(symbol: string): string {
  if (symbol === "#") return '; a comment is "// ..." or "/* ... */"';
  const code = symbol.codePointAt(0)!;
  if (code < 128) return "";
  return ` (U+${code.toString(16).toUpperCase().padStart(4, "0")}); names and operators are written in ASCII`;
}

/** The offset after the comment that opens at `start`: `start` itself if none does, -1 if it never closes. */
export function endOfComment(text: string, start: number): number {
  if (text.startsWith("(*", start)) return endOfNestedComment(text, start);
  if (text.startsWith("/*", start)) {
    const close = text.indexOf("*/", start + 2);
    return close < 0 ? -1 : close + 2;
  }
  return text.startsWith("//", start) ? endOfLine(text, start) : start;
}

export function endOfLine(text: string, start: number): number {
  const end = text.indexOf("\n", start);
  return end < 0 ? text.length : end;
}

/** A `;` that only another comment or the final clauses follow on its line. */
const END_OF_ROW = /;(?=\s*(?:$|[#@]|\/[/*]|\(\*|(?:~\s*exists|exists|forall|locations|filter)\s*[([\d]))/i;

/**
 * An assembler's comment runs to the end of its line. In a cell it leaves the `separator` that ends the cell, if that is on the
 * line. A bar with a blank beside it is the likelier separator, as in `# a|b | nop ;`.
 */
function endOfHashComment(text: string, start: number, separator: Scanner["cellSeparator"]): number {
  const line = text.slice(start, endOfLine(text, start));
  if (!separator) return start + line.length;
  const rowEnd = line.search(END_OF_ROW);
  const rest = rowEnd < 0 ? line : line.slice(0, rowEnd);
  const bar = separator === "|" ? (/(?<=\s)\||\|(?=\s)/.exec(rest) ?? /\|/.exec(rest)) : null;
  return start + (bar?.index ?? rest.length);
}

/** Arm's assemblers keep `#` for numbers. */
export type CommentSign = "#" | "@";

/** A cursor over the tokens of a litmus file. Its fields describe the token that comes next. */
export class Scanner {
  kind: "name" | "number" | "symbol" | "end" = "end";
  /** As written, except that a typeset symbol is given in ASCII. */
  text = "";
  /** `text` in lower case, for keywords, mnemonics and registers. */
  word = "";
  start = 0;
  end = 0;
  /** Inside a row of the program, what ends the cell that the next token to be scanned is in. */
  cellSeparator: "|" | ";" | undefined;
  private previousEnd = 0;

  constructor(
    readonly source: Source,
    offset: number,
    /** In a test in assembly, where a label may be a number. */
    public inAssembly: boolean = false,
    /** There, what else opens a comment. */
    public commentSign: CommentSign = "#",
  ) {
    this.seek(offset);
  }

  /** Moves to the first token at or after `offset`. */
  seek(offset: number): void {
    const { text } = this.source;
    const start = this.skipBlanks(offset);
    const first = text.charCodeAt(start);
    let end = start + 1;
    if (start >= text.length) {
      end = start;
      this.kind = "end";
      this.word = this.text = "";
    } else if (isWordCharacter(first)) {
      while (isWordCharacter(text.charCodeAt(end))) end++;
      if (end - start > LONGEST_WORD) {
        throw this.error(`this word is longer than the limit of ${LONGEST_WORD} characters`, start);
      }
      this.kind = isDigit(first) ? "number" : "name";
      this.text = text.slice(start, end);
      this.word = this.text.toLowerCase();
    } else {
      const second = text.charCodeAt(end);
      const isPair = second > 32 && !isWordCharacter(second) && PAIRS.has(text.slice(start, end + 1));
      if (isPair || text.codePointAt(start)! > 0xffff) end++;
      const symbol = text.slice(start, end);
      this.kind = "symbol";
      this.word = this.text = first < 128 ? symbol : (TYPESET.get(symbol) ?? symbol);
    }
    this.previousEnd = offset;
    this.start = start;
    this.end = end;
  }

  private skipBlanks(offset: number): number {
    const { text } = this.source;
    for (let at = offset; ;) {
      const code = text.charCodeAt(at);
      // Control characters count as blanks, since DOS editors end a file with one.
      if (code <= 32) at++;
      else if (this.opensAssemblersComment(code, at)) at = endOfHashComment(text, at, this.cellSeparator);
      else if (code === 47 || (code === 40 && text.charCodeAt(at + 1) === 42)) {
        const end = endOfComment(text, at);
        if (end < 0) {
          const hint = /^\(\*\w/.test(text.slice(at, at + 3))
            ? '; a condition names a location without "*"'
            : "";
          throw this.error(`this comment is never closed${hint}`, at);
        }
        if (end === at) return at;
        at = end;
      } else return at;
    }
  }

  private opensAssemblersComment(code: number, at: number): boolean {
    if (!this.inAssembly) return false;
    // Arm's compilers write `//` after an instruction.
    return (
      code === this.commentSign.charCodeAt(0) ||
      (this.commentSign === "@" && code === 47 && this.source.text[at + 1] === "/")
    );
  }

  /** Where a `//` just before the token has hidden what looks like the end of a row, if one has. */
  hiddenEndOfRow(): number | undefined {
    if (this.start - this.previousEnd < "//;".length) return undefined;
    const index = this.source.text.slice(this.previousEnd, this.start).search(/\/\/.*;[ \t]*$/m);
    return index < 0 ? undefined : this.previousEnd + index;
  }

  advance(): void {
    this.seek(this.end);
  }

  is(word: string): boolean {
    return this.word === word;
  }

  isKind(kind: Scanner["kind"]): boolean {
    return this.kind === kind;
  }

  /** Takes the token if it is `word`. */
  accept(word: string): boolean {
    if (this.word !== word) return false;
    this.advance();
    return true;
  }

  expect(word: string): void {
    if (!this.accept(word)) throw this.expected(`"${word}"`);
  }

  /** Takes a name. `what` describes it for the error. */
  name(what: string): string {
    if (this.kind !== "name") throw this.expected(what);
    const { text } = this;
    this.advance();
    return text;
  }

  /** Runs `look` after the current token, and comes back. */
  lookAhead<T>(look: () => T): T {
    const { kind, text, word, start, end, previousEnd } = this;
    this.advance();
    const seen = look();
    this.kind = kind;
    this.text = text;
    this.word = word;
    this.start = start;
    this.end = end;
    this.previousEnd = previousEnd;
    return seen;
  }

  /** Takes `||`. It is two tokens, since it may also enclose an empty cell. */
  acceptDoubleBar(): boolean {
    if (!this.source.text.startsWith("||", this.start)) return false;
    this.advance();
    this.advance();
    return true;
  }

  isFollowedBy(word: string): boolean {
    return this.lookAhead(() => this.is(word));
  }

  /** Whether the token is the first on its line. */
  startsLine(): boolean {
    return this.source.text.slice(this.previousEnd, this.start).includes("\n");
  }

  /** The tokens taken since `start`, with one space for each run of blanks and comments. */
  textSince(start: number): string {
    const written = this.source.text.slice(start, this.previousEnd);
    if (!/[^ -~]| {2}|\(\*|\//.test(written)) return written;
    let text = "";
    for (
      const again = new Scanner(this.source, start, this.inAssembly, this.commentSign);
      again.start < this.previousEnd;
      again.advance()
    ) {
      text += again.start > again.previousEnd ? ` ${again.text}` : again.text;
    }
    return text;
  }

  error(problem: string, offset: number = this.start): InputError {
    return this.source.error(offset, problem);
  }

  /** `names` are the spellings to suggest. */
  expected(what: string, names: Iterable<string> = []): InputError {
    if (this.kind === "end") return this.error(`expected ${what}, but the input ends here`, this.previousEnd);
    const hint = this.kind === "name" ? suggestion(this.text, names) : symbolHint(this.text);
    return this.error(`expected ${what}, but found "${this.text}"${hint}`);
  }

  /** The error for something that is missing right after the last token taken. */
  missing(what: string): InputError {
    return this.error(`expected ${what}`, this.previousEnd);
  }

  checkNesting(depth: number): void {
    if (depth > LIMITS.nesting) throw this.error(TOO_DEEP);
  }
}
