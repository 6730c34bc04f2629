import { endOfLine, symbolHint, TYPESET } from "../../../litmus/scanner.js";
import type { InputError, Place } from "../../../text/errors.js";
import type { Source } from "../../../text/source.js";
import { suggestion } from "../../../text/suggest.js";

export interface Token {
  readonly kind: "name" | "number" | "character" | "string" | "symbol" | "end";
  readonly text: string;
  /** Where the user wrote it. A token from a macro's body has the offsets of the macro's use. */
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  readonly followsBlank: boolean;
  readonly startsLine: boolean;
  /** The outermost use of a macro that it has passed through, in the body or as an argument. */
  readonly expansion?: { readonly start: number; readonly end: number };
  readonly isFromMacroBody?: boolean;
  /** The macros that it may not call, because it comes from them. */
  readonly hidden?: ReadonlySet<string>;
}

/** The tokens at the two ends of a construct. */
export interface Range {
  readonly first: Token;
  readonly last: Token;
}

/** C inside a litmus file, whose own comments and clauses can stand between the functions. */
export interface Embedding {
  /** The offset of the next token after the container's comments, and whether the container takes over there. */
  resume(offset: number): { readonly start: number; readonly isOver: boolean };
}

const TOKEN =
  /([A-Za-z_]\w*)|(\.?\d(?:[eEpP][-+]|[\w.])*)|('(?:[^'\\\n]|\\.)+')|("(?:[^"\\\n]|\\[^])*")|\.\.\.|<<=?|>>=?|[-+*/%&|^<>=!]=|&&|\|\||\+\+|--|->|##|[^]/uy;
const KINDS = ["name", "number", "character", "string"] as const;
/** As in `int (*rows)[2]`, which opens no comment. */
const POINTER_IN_PARENTHESES = /\(\*\s*\w+\s*[)[]/y;

/** Splits text into tokens, the last of which is an `end`. A stray character is left for the parser to refuse. */
export function tokenise(source: Source, from: number = 0, embedding?: Embedding): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let braces = 0;
  let inDirective = false;
  for (let previousEnd = from; ;) {
    let { start, startsLine } = skipBlanks(source, previousEnd, !embedding || inDirective);
    startsLine ||= tokens.length === 0;
    inDirective &&= !startsLine;
    let isOver = false;
    POINTER_IN_PARENTHESES.lastIndex = start;
    if (embedding && braces === 0 && !inDirective && !POINTER_IN_PARENTHESES.test(text)) {
      const resumed = embedding.resume(start);
      startsLine ||= text.slice(start, resumed.start).includes("\n");
      start = resumed.start;
      isOver = resumed.isOver && (startsLine || /^[;})]$/.test(tokens.at(-1)!.text));
    }
    const position = { source, start, followsBlank: start > previousEnd, startsLine };
    if (isOver || start >= text.length)
      return [...tokens, { kind: "end", text: "", end: start, ...position }];
    const token = { ...tokenAt(text, start, embedding !== undefined), ...position };
    tokens.push(token);
    previousEnd = token.end;
    inDirective ||= startsLine && token.text === "#";
    if (!inDirective) braces += Number(token.text === "{") - Number(token.text === "}");
  }
}

export function tokenAt(
  text: string,
  start: number,
  readsTypeset: boolean,
): Pick<Token, "kind" | "text" | "end"> {
  TOKEN.lastIndex = start;
  const match = TOKEN.exec(text)!;
  const kind = KINDS.find((_, group) => match[group + 1] !== undefined) ?? "symbol";
  const near = text.slice(start, start + 3);
  if (kind !== "symbol" || !readsTypeset || !/[^\0-~]/.test(near))
    return { kind, text: match[0], end: TOKEN.lastIndex };
  const whole = TYPESET.get(match[0]);
  if (whole && whole.length > 1) return { kind, text: whole, end: start + 1 };
  const plain = near.replace(/[^ -~]/g, (one) => (TYPESET.get(one)?.length === 1 ? TYPESET.get(one)! : one));
  const symbol = tokenAt(plain, 0, false);
  return { ...symbol, end: start + symbol.end };
}

/** In a litmus file a comment may end in the `\` of `/\`, which then does not join two lines. */
function skipBlanks(
  source: Source,
  from: number,
  joinsComments: boolean,
): { start: number; startsLine: boolean } {
  const { text } = source;
  let startsLine = false;
  for (let at = from; ;) {
    const joined = text[at] === "\\" && /^\\[ \t]*$/.test(text.slice(at, endOfLine(text, at)));
    if (text.charCodeAt(at) <= 32) {
      if (text[at++] === "\n") startsLine = true;
    } else if (joined) at = endOfLine(text, at) + 1;
    else if (text.startsWith("//", at)) {
      do at = endOfLine(text, at + 1);
      while (joinsComments && at < text.length && text[at - 1] === "\\");
    } else if (text.startsWith("/*", at)) {
      const close = text.indexOf("*/", at + 2);
      if (close < 0) throw source.error(at, "this comment is never closed");
      at = close + 2;
    } else return { start: Math.min(at, text.length), startsLine };
  }
}

export function placeOf({ source, start }: Token): Place {
  return source.placeOf(start);
}

export function errorAt({ source, start }: Token, problem: string): InputError {
  return source.error(start, problem);
}

export function errorAfter({ source, end, expansion }: Token, problem: string): InputError {
  return source.error(expansion?.end ?? end, problem);
}

/** `names` are the spellings to suggest. */
export function unexpected(token: Token, what: string, names: Iterable<string> = []): InputError {
  const hint = token.kind === "name" ? suggestion(token.text, names) : symbolHint(token.text);
  return errorAt(token, `expected ${what}, but found "${token.text}"${hint}`);
}

/** A construct as the user wrote it, macros unexpanded, with one space for each run of blanks and comments. */
export function writtenAs({ first, last }: Range): { text: string; place: Place } {
  const { source } = first;
  const from = (first.expansion ?? first).start;
  const to = Math.max(
    (first.expansion ?? first).end,
    last.source === source ? (last.expansion ?? last).end : 0,
  );
  let text = "";
  for (let at = from; at < to;) {
    const { start } = skipBlanks(source, at, false);
    if (start >= to) break;
    const token = tokenAt(source.text, start, true);
    text += start > at ? ` ${token.text}` : token.text;
    at = token.end;
  }
  return { text, place: source.placeOf(from) };
}
