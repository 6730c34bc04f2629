import type { Expectation } from "../program/program.js";
import type { Warning } from "../text/errors.js";
import type { Source } from "../text/source.js";
import { suggestion } from "../text/suggest.js";
import type { DialectReader } from "./dialect.js";
import { endOfComment, endOfLine, Scanner } from "./scanner.js";

/** Everything between the architecture and the initial state. */
export interface Header {
  readonly name: string;
  readonly description?: string;
  readonly expectations: readonly Expectation[];
  /** The offset of each `Key=value` line that has no effect. */
  readonly ignoredKeys: ReadonlyMap<string, number>;
  /** The offsets of the lines that are for a preprocessor. */
  readonly directives: readonly number[];
  /** The offset of the initial state or, without one, of the program. */
  readonly end: number;
}

/** A quote ends the description only if nothing but another part of the file follows on its line. */
export const CLOSING_QUOTE = /["“”](?=[ \t]*(?:$|\(\*|\/[*/]|\{|Expect\b|P\d+[ \t]*[|;]))/gim;

/** A description of one line, with a `#` comment after it. */
const QUOTE_BEFORE_HASH = /[^"“”\n]*["“”](?=[ \t]+#[^"“”\n]*$)/my;
const LAST_QUOTE_ON_LINE = /.*["“”]/y;
/** Old tests follow the name by a second one in parentheses. */
const NAME = /[ \t]*(\S+)(?:[ \t]+\(\w+\))?/y;
const BLANKS = /\s*/y;
const KEY = /([A-Za-z][\w.-]{0,63})[ \t]*=/y;
const FIRST_THREAD = /P\d+[ \t]*(?:[|;(]|#.*[|;]|$)/imy;
const END_OF_TEXT = /\(\*|\{|$/gm;
const VERDICTS = ["allowed", "forbidden"] as const;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The scanner is at the architecture, and stays there. */
export function readHeader(
  { source, end: start, inAssembly }: Scanner,
  warnings: Warning[],
  { earlyCode }: DialectReader,
): Header {
  const { text } = source;
  const title = matchAt(NAME, text, start);
  if (!title || /^(\{|\(\*)/.test(title[1]!)) throw source.error(start, "expected the name of the test");
  const expectations = new Map<string, Expectation>();
  const ignoredKeys = new Map<string, number>();
  const directives: number[] = [];
  let description: string | undefined;
  let stray: number | undefined;
  let at = start + title[0].length;
  for (;;) {
    at += matchAt(BLANKS, text, at)![0].length;
    if (at >= text.length || text[at] === "{" || matchAt(FIRST_THREAD, text, at)) break;
    if (earlyCode && matchAt(earlyCode.declaration, text, at)) break;
    const directive = earlyCode && matchAt(earlyCode.directive, text, at);
    const afterComment = inAssembly && text[at] === "#" ? endOfLine(text, at) : endOfComment(text, at);
    const key = matchAt(KEY, text, at);
    if (afterComment < 0) at = skipUnclosed(source, at, warnings, "this comment is never closed");
    else if (afterComment > at) at = afterComment;
    else if (directive) {
      directives.push(at);
      at += directive[0].length;
    } else if ('"“”„'.includes(text[at]!)) {
      const close =
        (inAssembly ? matchAt(QUOTE_BEFORE_HASH, text, at + 1) : null) ??
        matchAt(CLOSING_QUOTE, text, at + 1) ??
        matchAt(LAST_QUOTE_ON_LINE, text, at + 1);
      if (!close) {
        at = skipUnclosed(source, at, warnings, "this description has no closing quote");
        continue;
      }
      const end = close.index + close[0].length;
      description ??= text.slice(at + 1, end - 1);
      at = end;
    } else if (key?.[1]!.toLowerCase() === "expect") {
      at = readExpectations(source, at + key[0].length, expectations);
    } else if (key) {
      const hint = suggestion(key[1]!, ["Expect"]);
      if (hint) warnings.push({ message: `"${key[1]}" is ignored${hint}`, place: source.placeOf(at) });
      const end = matchAt(END_OF_TEXT, text, at)!.index;
      // herd's keys have a capital, so anything else may be an initial state without braces, or an instruction.
      if (!hint && /^[a-z]|;\s*$/.test(text.slice(at, end))) stray ??= at;
      else ignoredKeys.set(key[1]!, at);
      at = end;
    } else {
      stray ??= at;
      at = matchAt(END_OF_TEXT, text, at + 1)!.index;
    }
  }
  if (stray !== undefined) reportStrayText(source, start, stray, text[at] === "{", warnings);
  return {
    // As in herd, a name loses the extension of its file.
    name: title[1]!.replace(/(?<=.)\.litmus$/, ""),
    ...(description === undefined ? {} : { description }),
    expectations: [...expectations.values()],
    ignoredKeys,
    directives,
    end: at,
  };
}

/** herd skips to the first `{`, and public tests rely on it. That must not swallow a program. */
function skipUnclosed(source: Source, start: number, warnings: Warning[], problem: string): number {
  const next = matchAt(/\{|^[ \t]*P\d+[ \t]*[|;]/gim, source.text, start);
  if (next?.[0] !== "{") throw source.error(start, problem);
  const message = `${problem}, and is taken to end at the first "{"`;
  warnings.push({ message, place: source.placeOf(start) });
  return next.index;
}

/** herd skips any text before the initial state. Without one, the text may be a part of the program. */
function reportStrayText(
  source: Source,
  titleEnd: number,
  start: number,
  beforeInitialState: boolean,
  warnings: Warning[],
): void {
  if (!beforeInitialState) {
    if (!source.text.slice(titleEnd, start).includes("\n")) {
      throw source.error(start, "the name of a test is one word; put a description in quotes");
    }
    throw new Scanner(source, start).expected('an initial state in braces, or threads such as "P0 | P1 ;"');
  }
  const message = "this text is ignored: it is not a comment, a quoted description or a Key=value line";
  warnings.push({ message, place: source.placeOf(start) });
}

/** Reads `wmm:allowed rmo:forbidden` into `expectations`, and gives the offset after it. */
export function readExpectations(
  source: Source,
  start: number,
  expectations: Map<string, Expectation>,
): number {
  const { text } = source;
  const usage = 'expected a model and its verdict, such as "wmm:allowed" or "tso:forbidden"';
  const known = expectations.size;
  const lineEnd = endOfLine(text, start);
  let at = start;
  for (;;) {
    at += matchAt(/[ \t,;]*/y, text, at)![0].length;
    if (at >= lineEnd || text[at] === "{" || text[at] === "#" || text.startsWith("*/", at)) break;
    const afterComment = endOfComment(text, at);
    if (afterComment < 0) break;
    if (afterComment > at) {
      at = afterComment;
      continue;
    }
    const entry = matchAt(/([^\s:,;]+)[ \t]*:[ \t]*(\w*)/y, text, at);
    if (!entry) throw source.error(at, usage);
    const [model, written] = [entry[1]!, entry[2]!];
    const verdict = VERDICTS.find((name) => name === written.toLowerCase());
    if (!verdict) {
      const problem = `expected "allowed" or "forbidden"${suggestion(written, VERDICTS)}`;
      throw source.error(at + entry[0].length - written.length, problem);
    }
    if (expectations.has(model)) throw source.error(at, `there is already an expectation for ${model}`);
    expectations.set(model, { model, verdict, place: source.placeOf(at) });
    at += entry[0].length;
  }
  if (expectations.size === known) throw source.error(start, usage);
  return at;
}
