import { endOfNestedComment } from "../../text/comments.js";
import type { Source } from "../../text/source.js";

export interface Token {
  readonly kind: "name" | "keyword" | "string" | "tag" | "symbol" | "end";
  readonly text: string;
  readonly offset: number;
}

/** herd's keywords that have no meaning here. Each is refused by name. */
export const REFUSED_KEYWORDS = new Set(["instructions", "default", "assert", "catdep"]);

export const KEYWORDS = new Set([
  ...[
    "let rec and in as fun try with from include begin end show unshow debug flag undefined_unless when",
    "acyclic irreflexive empty if then else variant subset match enum procedure call forall do",
  ].flatMap((words) => words.split(" ")),
  ...REFUSED_KEYWORDS,
]);

const SKIPPED = /\s+|(?:\/\/|#).*/y;
const TOKEN =
  /(_?[A-Za-z](?:[\w.]|-(?!>))*'?)|["“]([^"”]*)["”]|\^\s*[-−]1|->|\+\+|\|\||&&|'_?[A-Za-z](?:[\w.]|-(?!>))*'?|[()[\]{}_0|&*~+\\?=;,∪∩∖×¬∨∧]/y;

/** What mathematics pasted from a paper stands for. */
const PASTED: Readonly<Record<string, string>> = {
  "∪": "|",
  "∨": "|",
  "∩": "&",
  "∧": "&",
  "∖": "\\",
  "×": "*",
  "¬": "~",
};

export function tokenize(source: Source): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length;) {
    SKIPPED.lastIndex = TOKEN.lastIndex = offset;
    if (SKIPPED.test(text)) offset = SKIPPED.lastIndex;
    else if (text.startsWith("(*", offset)) offset = endOfComment(source, offset);
    else {
      const match = TOKEN.exec(text);
      if (!match) {
        const character = String.fromCodePoint(text.codePointAt(offset)!);
        throw source.error(
          offset,
          character === '"' ? "this string is never closed" : `unexpected "${character}"`,
        );
      }
      const [written, name, string] = match;
      if (name !== undefined)
        tokens.push({ kind: KEYWORDS.has(name) ? "keyword" : "name", text: name, offset });
      else if (string !== undefined) tokens.push({ kind: "string", text: string, offset });
      else if (written.startsWith("'")) tokens.push({ kind: "tag", text: written, offset });
      else
        tokens.push({
          kind: "symbol",
          text: written.startsWith("^") ? "^-1" : (PASTED[written] ?? written),
          offset,
        });
      offset = TOKEN.lastIndex;
    }
  }
  return [...tokens, { kind: "end", text: "", offset: text.trimEnd().length }];
}

function endOfComment(source: Source, start: number): number {
  const end = endOfNestedComment(source.text, start);
  if (end < 0) throw source.error(start, "this comment is never closed");
  return end;
}
