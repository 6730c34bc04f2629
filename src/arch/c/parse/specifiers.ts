import type { InputError } from "../../../text/errors.js";
import { suggestion } from "../../../text/suggest.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { parseDeclaration } from "./declaration.js";
import { parseConditional, parseTypeOrExpression } from "./expression.js";
import { STATEMENT_KEYWORDS, type Parser } from "./parser.js";
import type { BaseType, Declaration, Expr, Qualifiers, Specifiers, TypeName } from "./syntax.js";

const TYPE_WORD = /^(void|char|short|int|long|signed|unsigned|_Bool|float|double|_Complex|__u?int128(_t)?)$/;
const IGNORED = /^((__)?(volatile|restrict|inline)(__)?|register|auto|_Noreturn|noreturn)$/;
const THREAD_LOCAL = /^(_Thread_local|thread_local|__thread)$/;
const TYPEOF = /^(__)?typeof(__)?$/;
const OTHER = /^(const|_Atomic|typedef|static|extern|struct|union|enum|_Alignas|alignas|__attribute(__)?)$/;
/** The attributes that change nothing about what a program does. */
const HARMLESS =
  /^(unused|used|maybe_unused|always_inline|noinline|noclone|flatten|hot|cold|pure|const|nothrow|leaf|noreturn|nonnull|returns_nonnull|warn_unused_result|malloc|format|fallthrough|deprecated|visibility|optimize|optnone|section|no_sanitize\w*)$/;

/** Whether a declaration or the name of a type starts at the token that is `ahead`. */
export function startsType(parser: Parser, ahead: number = 0): boolean {
  const { kind, text } = parser.peek(ahead);
  if (kind !== "name") return false;
  const named = parser.find(text);
  if (named) return named === "type";
  return [TYPE_WORD, IGNORED, THREAD_LOCAL, TYPEOF, OTHER].some((words) => words.test(text));
}

/** Throws if what comes next can only be meant as a type, such as `spinlock_t *lock`. */
export function refuseUnknownType(parser: Parser): void {
  const { kind, text } = parser.token;
  if (kind !== "name" || parser.find(text) || startsType(parser) || STATEMENT_KEYWORDS.includes(text)) return;
  const next = parser.peek(1);
  const declares = next.kind === "name" && !next.startsLine && text !== "sizeof" && text !== "__extension__";
  if (declares || (next.text === "*" && (text.endsWith("_t") || parser.peek(2).text === ")")))
    throw unknownType(parser);
}

function unknownType(parser: Parser): InputError {
  const { text } = parser.token;
  const hint = suggestion(text, [
    "int",
    "long",
    "unsigned",
    "struct",
    "static",
    "return",
    ...parser.typeNames(),
  ]);
  return errorAt(parser.token, `the type "${text}" is not supported, or not declared${hint}`);
}

export function parseSpecifiers(parser: Parser): Specifiers {
  const start = parser.token;
  const qualifiers: Qualifiers = {};
  const alignments: (Expr | TypeName)[] = [];
  const words: Token[] = [];
  let base: BaseType | undefined;
  let storage: Specifiers["storage"];
  let isThreadLocal = false;
  while (startsType(parser)) {
    const at = parser.token;
    const { text } = at;
    const hasType = base !== undefined || words.length > 0;
    if (parser.find(text) && hasType) break;
    if (parseQualifier(parser, qualifiers, alignments)) continue;
    parser.take();
    if (text === "typedef" || text === "static" || text === "extern") storage = text;
    else if (THREAD_LOCAL.test(text)) isThreadLocal = true;
    else if (/^(_A|a)lignas$/.test(text)) alignments.push(parseTypeOrExpression(parser));
    else if (TYPE_WORD.test(text) && !base) words.push(at);
    else if (hasType) throw errorAt(at, `"${text}" follows another type; is a ";" missing?`);
    else if (text === "struct" || text === "union") base = parseStruct(parser, at);
    else if (text === "enum") base = parseEnum(parser, at);
    else if (parser.find(text)) base = { kind: "typedef", at };
    else {
      base = { kind: "typeof", at, of: parseTypeOrExpression(parser) };
      qualifiers.isAtomic ||= text === "_Atomic";
    }
  }
  if (!base && words.length === 0) {
    refuseUnknownType(parser);
    if (parser.token.kind === "name" && parser.peek(1).text === "*") throw unknownType(parser);
    if (parser.token === start)
      throw parser.expected('a type such as "int" or "atomic_int"', ["int", "atomic_int"]);
  }
  base ??= { kind: "words", at: words[0] ?? start, words: words.map(({ text }) => text) };
  return { base, storage, isThreadLocal, alignments, ...qualifiers };
}

/** Takes a qualifier or an attribute, if one comes next. */
export function parseQualifier(
  parser: Parser,
  qualifiers: Qualifiers,
  alignments: (Expr | TypeName)[],
): boolean {
  if (parser.accept("const")) qualifiers.isConst = true;
  else if (parser.peek(1).text !== "(" && parser.accept("_Atomic")) qualifiers.isAtomic = true;
  else if (IGNORED.test(parser.token.text)) parser.take();
  else return parseAttributes(parser, alignments);
  return true;
}

/** Takes gcc's attributes, and tells if there were any. */
export function parseAttributes(parser: Parser, alignments: (Expr | TypeName)[] = []): boolean {
  const start = parser.token;
  while (parser.accept("__attribute__") || parser.accept("__attribute")) {
    parser.expect("(");
    parser.expect("(");
    parser.list(")", () => {
      const at = parser.name("an attribute");
      const name = at.text.replace(/^__|__$/g, "");
      if (name === "aligned") {
        if (parser.is("(")) alignments.push(parseTypeOrExpression(parser));
        else alignments.push({ kind: "number", at: { ...at, text: "16" }, first: at, last: at });
      } else if (!HARMLESS.test(name)) throw errorAt(at, `the attribute "${name}" is not supported`);
      else if (parser.is("(")) parser.skipParentheses();
    });
    parser.expect(")");
  }
  return parser.token !== start;
}

function parseTag(parser: Parser, keyword: Token): Token | undefined {
  return parser.is("{") ? undefined : parser.name(`the name of the ${keyword.text}, or "{"`);
}

function parseStruct(parser: Parser, at: Token): BaseType {
  const alignments: (Expr | TypeName)[] = [];
  parseAttributes(parser, alignments);
  const tag = parseTag(parser, at);
  if (!parser.accept("{")) return { kind: "struct", at, tag, alignments };
  const members: Declaration[] = [];
  while (!parser.accept("}")) {
    if (parser.accept(";")) continue;
    members.push(parser.nested(() => parser.scoped(() => parseDeclaration(parser))));
    parser.expect(";");
  }
  parseAttributes(parser, alignments);
  return { kind: "struct", at, tag, members, alignments };
}

function parseEnum(parser: Parser, at: Token): BaseType {
  const tag = parseTag(parser, at);
  if (!parser.accept("{")) return { kind: "enum", at, tag };
  const enumerators = parser.list("}", () => {
    const name = parser.name("the name of a constant");
    parser.declare(name.text, "constant");
    return { name, value: parser.accept("=") ? parser.nested(() => parseConditional(parser)) : undefined };
  });
  return { kind: "enum", at, tag, enumerators };
}
