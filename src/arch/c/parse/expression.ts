import { BINARY } from "../../wmm/expression.js";
import { PRECEDENCE } from "../../wmm/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { parseDesignators, parseInitialiserList, parseTypeName } from "./declaration.js";
import { STATEMENT_KEYWORDS, type Parser } from "./parser.js";
import { refuseUnknownType, startsType } from "./specifiers.js";
import { parseBlock } from "./statement.js";
import type { Expr, ExprForm, TypeName } from "./syntax.js";

const ASSIGNMENT = /^(?:[-+*/%&|^]|<<|>>)?=$/;
const ALIGNOF = ["_Alignof", "alignof", "__alignof__"];

function node(parser: Parser, first: Token, at: Token, form: ExprForm): Expr {
  return { ...form, at, first, last: parser.previous };
}

export function parseExpression(parser: Parser): Expr {
  const parts = [parseAssignment(parser)];
  const at = parser.token;
  while (parser.accept(",")) parts.push(parseAssignment(parser));
  return parts.length === 1 ? parts[0]! : node(parser, parts[0]!.first, at, { kind: "comma", parts });
}

export function parseAssignment(parser: Parser): Expr {
  const left = parseConditional(parser);
  if (!ASSIGNMENT.test(parser.token.text)) return left;
  const at = parser.take();
  noteChange(parser, left);
  const { length } = parser.called;
  const right = parser.nested(() => parseAssignment(parser));
  return node(parser, left.first, at, {
    kind: "assignment",
    left,
    right,
    called: parser.called.slice(length),
  });
}

export function parseConditional(parser: Parser): Expr {
  const condition = parseBinary(parser, PRECEDENCE.logicalOr);
  const at = parser.token;
  if (!parser.accept("?")) return condition;
  const then = parser.is(":") ? undefined : parser.nested(() => parseExpression(parser));
  parser.expect(":");
  const otherwise = parser.nested(() => parseConditional(parser));
  return node(parser, condition.first, at, { kind: "conditional", condition, then, otherwise });
}

function parseBinary(parser: Parser, lowest: number): Expr {
  let left = parseUnary(parser);
  for (let length = 1, next; (next = BINARY.get(parser.token.text)) && next.precedence >= lowest; length++) {
    const { precedence } = next;
    if (atNextStatement(parser)) throw parser.missing('";"');
    parser.checkNesting(length);
    const at = parser.take();
    const right = parser.nested(() => parseBinary(parser, precedence + 1));
    left = node(parser, left.first, at, { kind: "binary", left, right });
  }
  return left;
}

/** A line that starts with `*x` is no multiplication if `x` is a pointer. */
function atNextStatement(parser: Parser): boolean {
  if (!parser.is("*") || !parser.token.startsLine || ["->", "["].includes(parser.peek(2).text)) return false;
  const named = parser.find(parser.peek(1).text);
  return typeof named === "object" && named.derivations.at(-1)?.kind === "pointer";
}

function parseUnary(parser: Parser): Expr {
  while (parser.accept("__extension__"));
  const at = parser.token;
  const inner = (): Expr => parser.nested(() => parseUnary(parser));
  if (parser.is("(") && startsType(parser, 1)) {
    const type = parseTypeOrExpression(parser) as TypeName;
    if (!parser.is("{")) return node(parser, at, at, { kind: "cast", type, operand: inner() });
    const list = parseInitialiserList(parser);
    return parsePostfix(parser, node(parser, at, at, { kind: "compoundLiteral", type, list }));
  }
  if (at.text === "sizeof" || ALIGNOF.includes(at.text)) {
    parser.take();
    const of = parser.is("(") && startsType(parser, 1) ? parseTypeOrExpression(parser) : inner();
    return node(parser, at, at, { kind: at.text === "sizeof" ? "sizeof" : "alignof", of });
  }
  if (!["-", "+", "~", "!", "*", "&", "++", "--"].includes(at.text))
    return parsePostfix(parser, parsePrimary(parser));
  parser.take();
  const operand = inner();
  if (at.text === "&" && operand.kind === "name") parser.addressed.add(operand.at.text);
  if (at.text === "&" || at.text.length === 2) noteChange(parser, operand);
  const form: ExprForm =
    at.text.length === 2 ? { kind: "increment", operand, isPrefix: true } : { kind: "unary", operand };
  return node(parser, at, at, form);
}

/** In parentheses, as after `typeof`. */
export function parseTypeOrExpression(parser: Parser): Expr | TypeName {
  parser.expect("(");
  const inner = parser.nested(() => (startsType(parser) ? parseTypeName(parser) : parseExpression(parser)));
  parser.expect(")");
  return inner;
}

function parsePostfix(parser: Parser, primary: Expr): Expr {
  for (let operand = primary, length = 1; ; length++) {
    const at = parser.token;
    let form: ExprForm;
    if (parser.accept("[")) {
      form = { kind: "index", left: operand, right: parser.nested(() => parseExpression(parser)) };
      parser.expect("]");
    } else if (parser.accept("(")) {
      const given = parser.nested(() => parser.list(")", () => parseAssignment(parser)));
      parser.called.push(operand.at.text);
      form = { kind: "call", callee: operand, given };
    } else if (parser.accept(".") || parser.accept("->")) {
      form = { kind: "member", operand, name: parser.name("the name of a member") };
    } else if (parser.accept("++") || parser.accept("--")) {
      noteChange(parser, operand);
      form = { kind: "increment", operand, isPrefix: false };
    } else return operand;
    parser.checkNesting(length);
    operand = node(parser, operand.first, form.kind === "call" ? operand.at : at, form);
  }
}

function parsePrimary(parser: Parser): Expr {
  const at = parser.token;
  const { kind, text } = at;
  if (kind === "number" || kind === "character") return node(parser, at, parser.take(), { kind });
  if (kind === "string") return node(parser, at, at, { kind, parts: parseStrings(parser) });
  if (parser.accept("(")) {
    if (parser.is("{")) {
      if (!parser.body) throw errorAt(at, "statements can only stand inside a function");
      const body = parser.scoped(() => parseBlock(parser));
      parser.expect(")");
      return node(parser, at, at, { kind: "statements", body });
    }
    refuseUnknownType(parser);
    const inner = parser.nested(() => parseExpression(parser));
    parser.expect(")");
    return { ...inner, first: at, last: parser.previous };
  }
  if (kind !== "name" || STATEMENT_KEYWORDS.includes(text) || startsType(parser))
    throw parser.expected("an expression");
  if (text === "_Generic") throw errorAt(at, '"_Generic" is not supported');
  parser.take();
  if (!/^(__builtin_)?offsetof$/.test(text) || !parser.accept("(")) return node(parser, at, at, { kind });
  const type = parseTypeName(parser);
  parser.expect(",");
  const member = { kind: "member", at: parser.name("the name of a member") } as const;
  const path = [member, ...parseDesignators(parser)];
  parser.expect(")");
  return node(parser, at, at, { kind: "offsetof", type, path });
}

/** Strings that follow each other are one. */
export function parseStrings(parser: Parser): Token[] {
  if (parser.token.kind !== "string") throw parser.expected("a string");
  const parts: Token[] = [];
  while (parser.token.kind === "string") parts.push(parser.take());
  return parts;
}

function noteChange(parser: Parser, target: Expr): void {
  const named = target.kind === "name" && parser.find(target.at.text);
  if (typeof named === "object") named.mayChange = true;
}
