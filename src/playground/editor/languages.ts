import { StreamLanguage, type Language, type StringStream } from "@codemirror/language";
import type { DialectReader } from "../../litmus/dialect.js";
import { KEYWORDS } from "../../models/cat/tokens.js";
import { cached } from "../../text/cached.js";
import type { Notation } from "../notation.js";

// Highlighting only guesses, a line at a time. What a text means is for the readers to say.

interface State {
  /** What would close each comment that is open. */
  comments: readonly string[];
  /** The next word of this cell may be its mnemonic. */
  awaitsMnemonic: boolean;
  part: "title" | "header" | "code" | "condition";
}

const CLAUSES = /^(~\s*exists|exists|forall|filter|locations)\b/;

function commentOrString(stream: StringStream, state: State, hasNestedComments: boolean): string | undefined {
  const closer = state.comments.at(-1);
  if (closer && stream.match(closer)) state.comments = state.comments.slice(0, -1);
  else if (hasNestedComments && closer !== "*/" && stream.match("(*"))
    state.comments = [...state.comments, "*)"];
  else if (closer) stream.next();
  else if (stream.match("/*")) state.comments = ["*/"];
  else if (!stream.match(/^\/\/.*/)) return stream.match(/^"[^"]*"?/) ? "string" : undefined;
  return "comment";
}

function languageWith(token: (stream: StringStream, state: State) => string | null): Language {
  return StreamLanguage.define<State>({
    startState: () => ({ comments: [], awaitsMnemonic: true, part: "title" }),
    token: (stream, state) => (stream.eatSpace() ? null : token(stream, state)),
  });
}

export const CAT = languageWith((stream, state) => {
  const skipped = commentOrString(stream, state, true);
  if (skipped) return skipped;
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(/^[A-Za-z_][\w.-]*/))
    return KEYWORDS.has(stream.current()) ? "keyword" : /^[A-Z]/.test(stream.current()) ? "typeName" : null;
  stream.next();
  return /[|&;\\+*?~]/.test(stream.current()) ? "operator" : null;
});

const languages = new Map<string, Language>();

/** It knows a dialect only by what the dialect's reader says of itself, so a new one needs nothing here. */
export function languageFor(notation: Notation): Language {
  const key = `${notation.dialect.name} ${notation.isProgram}`;
  return cached(languages, key, () => testLanguage(notation));
}

function testLanguage({ architecture, dialect, isProgram }: Notation): Language {
  const fences = architecture.assembly?.fences;
  const fenceWords = new Set(
    [fences?.full, fences?.weaker, fences?.others, fences?.papers]
      .flatMap((some) => some ?? [])
      .map(({ text }) => text.split(" ")[0]!.toLowerCase()),
  );
  return languageWith((stream, state) => {
    const isFirst = !/\S/.test(stream.string.slice(0, stream.pos));
    if (isProgram) state.part = "code";
    // In C, `(*` is more often a pointer than a comment.
    const skipped = commentOrString(stream, state, !dialect.isSourceLanguage || state.part !== "code");
    if (skipped) return skipped;
    if (isFirst && stream.match(/^#\s*(include.*|\w*)/))
      return dialect.isSourceLanguage ? "meta" : rest(stream, "comment");
    if (state.part === "title") return ((state.part = "header"), rest(stream, "heading"));
    if (state.part === "header" && isFirst && stream.match(/^\w+\s*=/)) return rest(stream, "meta");
    if (!isProgram && stream.match(CLAUSES)) return ((state.part = "condition"), "keyword");
    if (!isProgram && stream.match(/^P\d+\b(?!:)/)) return ((state.part = "code"), "heading");
    if (isFirst) state.awaitsMnemonic = true;
    if (stream.match(/^[$#]?(0x[\da-f]+|\d+)\w*/i)) return "number";
    if (stream.match(dialect.isSourceLanguage ? /^\w+/ : /^%?[A-Za-z_][\w.]*/))
      return dialect.isSourceLanguage ? sourceWord(stream) : word(stream, state, dialect, fenceWords);
    const character = stream.next()!;
    if (character === "|") state.awaitsMnemonic = true;
    return /[|;]/.test(character) ? "punctuation" : null;
  });
}

function rest(stream: StringStream, style: string): string {
  stream.skipToEnd();
  return style;
}

function word(
  stream: StringStream,
  state: State,
  dialect: DialectReader,
  fenceWords: Set<string>,
): string | null {
  const spelling = stream.current().toLowerCase();
  const isCode = state.part === "code";
  if (isCode && stream.peek() === ":") return "labelName";
  const isRegister = [spelling, spelling.replace("%", "")].some((name) => dialect.register(name));
  if (isRegister) return "variableName";
  if (!isCode || !state.awaitsMnemonic) return null;
  state.awaitsMnemonic = false;
  // After `r1 =` may come an operand, which an operator or the end of the cell then follows.
  const isAssigned = /=\s*$/.test(stream.string.slice(0, stream.start));
  if (isAssigned && !stream.match(/^\s*[\w(&]/, false)) return null;
  return fenceWords.has(spelling) ? "strong" : "keyword";
}

/** By what follows it: a call or a statement, or else part of a declaration. */
function sourceWord(stream: StringStream): string | null {
  if (/^[A-Z][A-Z_\d]+$/.test(stream.current())) return "number";
  if (stream.match(/^\s*\(/, false)) return "keyword";
  return stream.match(/^(\s+\*?[\w{]|\*\s*\w)/, false) ? "typeName" : null;
}
