import { CLAUSE_KEYWORDS } from "../../../litmus/read-condition.js";
import { threadNumberIn } from "../../../litmus/register-reference.js";
import { endOfLine } from "../../../litmus/scanner.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { parseDeclaration, startsDeclaration } from "./declaration.js";
import { parseConditional, parseExpression, parseStrings } from "./expression.js";
import type { Parser } from "./parser.js";
import { parseAttributes, refuseUnknownType } from "./specifiers.js";
import type { Case, Expr, Statement, StatementForm } from "./syntax.js";

/** From the opening brace to after the closing one, in the scope that is open. */
export function parseBlock(parser: Parser): Statement[] {
  const body: Statement[] = [];
  parser.expect("{");
  while (!parser.accept("}")) {
    if (isBeyondFunction(parser)) throw parser.missing('"}"');
    if (atLabel(parser)) body.push(parseLabel(parser));
    else if (parser.token.text.startsWith("__attribute")) parseAttributes(parser);
    else if (startsDeclaration(parser)) body.push(terminated(parser, parseLocals(parser)));
    else body.push(parseStatement(parser));
  }
  return body;
}

function isBeyondFunction(parser: Parser): boolean {
  const { kind, text } = parser.token;
  if (kind === "end" || !parser.isLitmus || parser.find(text) || atLabel(parser)) return kind === "end";
  const word = (text === "~" ? parser.peek(1).text : text).toLowerCase();
  return !parser.find(word) && (CLAUSE_KEYWORDS.includes(word) || threadNumberIn(word) !== undefined);
}

function parseLocals(parser: Parser): Statement {
  const declaration = parseDeclaration(parser);
  if (!parser.is("{")) return declaration;
  throw errorAt(declaration.first, 'a function cannot be defined inside another; is a "}" missing?');
}

function terminated(parser: Parser, statement: Statement): Statement {
  parser.expect(";");
  return statement;
}

function atLabel(parser: Parser): boolean {
  return parser.is("case") || (parser.token.kind === "name" && parser.peek(1).text === ":");
}

function parseLabel(parser: Parser): Statement {
  const { labels, enclosing } = parser.body!;
  const first = parser.take();
  const { text } = first;
  if (text !== "case" && text !== "default") {
    if (labels.has(text)) throw errorAt(first, `there is already a label "${text}"`);
    labels.add(text);
    return { kind: "label", name: text, first, last: parser.take() };
  }
  const cases = enclosing.findLast(Boolean);
  if (!cases) throw errorAt(first, `"${text}" is outside any switch`);
  const value = text === "case" ? parseConditional(parser) : undefined;
  const upTo = value && parser.accept("...") ? parseConditional(parser) : undefined;
  const label: Case = { kind: "case", value, upTo, first, last: parser.expect(":") };
  cases.push(label);
  return label;
}

function parseStatement(parser: Parser): Statement {
  return parser.nested(() => {
    const first = parser.token;
    const made = (form: StatementForm): Statement => ({ ...form, ...parser.since(first) });
    if (parser.accept(";")) return made({ kind: "block", body: [] });
    if (parser.is("{")) return made({ kind: "block", body: parser.scoped(() => parseBlock(parser)) });
    if (atLabel(parser)) return made({ kind: "block", body: [parseLabel(parser), parseStatement(parser)] });
    return parseCompound(parser) ?? terminated(parser, made(parseSimple(parser)));
  });
}

/** A statement that holds another, if one comes next. */
function parseCompound(parser: Parser): Statement | undefined {
  const first = parser.token;
  if (parser.accept("for")) return parser.scoped(() => parseFor(parser, first));
  if (parser.accept("do")) {
    const body = parseBody(parser);
    const keyword = parser.token;
    if (!parser.accept("while")) throw parser.expected('"while"', ["while"]);
    return terminated(parser, { kind: "do", body, condition: parseTest(parser), ...parser.since(keyword) });
  }
  if (!parser.accept("if") && !parser.accept("while") && !parser.accept("switch")) return undefined;
  const condition = parseTest(parser);
  const range = parser.since(first);
  if (first.text === "while") return { kind: "while", condition, body: parseBody(parser), ...range };
  if (first.text === "switch") {
    const cases: Case[] = [];
    return { kind: "switch", value: condition, cases, body: parseBody(parser, cases), ...range };
  }
  const then = parseStatement(parser);
  const otherwise = parser.accept("else") ? parseStatement(parser) : undefined;
  return { kind: "if", condition, then, otherwise, ...range };
}

function parseTest(parser: Parser): Expr {
  parser.expect("(");
  const condition = parseExpression(parser);
  parser.expect(")");
  return condition;
}

/** The body of a loop or, with `cases`, of a switch. */
function parseBody(parser: Parser, cases?: Case[]): Statement {
  parser.body!.enclosing.push(cases);
  const body = parseStatement(parser);
  parser.body!.enclosing.pop();
  return body;
}

function parseFor(parser: Parser, first: Token): Statement {
  const clause = (closing: string): Expr | undefined => {
    const expression = parser.is(closing) ? undefined : parseExpression(parser);
    parser.expect(closing);
    return expression;
  };
  parser.expect("(");
  refuseUnknownType(parser);
  let start: Statement | undefined;
  if (startsDeclaration(parser)) start = terminated(parser, parseDeclaration(parser));
  else {
    const expression = clause(";");
    start = expression && { kind: "expression", expression, first: expression.first, last: expression.last };
  }
  const [condition, step] = [clause(";"), clause(")")];
  return { kind: "for", start, condition, step, ...parser.since(first), body: parseBody(parser) };
}

/** A statement that ends in `;`, without that. */
function parseSimple(parser: Parser): StatementForm {
  const body = parser.body!;
  const first = parser.token;
  const { text } = first;
  if (text === "break" || text === "continue") {
    if (!body.enclosing.some((cases) => !cases || text === "break"))
      throw errorAt(first, `"${text}" is outside any loop`);
    parser.take();
    return { kind: text };
  }
  if (parser.accept("return")) {
    body.returns++;
    return { kind: "return", value: parser.is(";") ? undefined : parseExpression(parser) };
  }
  if (parser.accept("goto")) {
    const label = parser.name("a label");
    body.gotos.push(label);
    body.hasBackwardGoto ||= body.labels.has(label.text);
    return { kind: "goto", name: label.text };
  }
  if (/^(__)?asm(__)?$/.test(text) && !parser.find(text)) return parseAssembly(parser);
  if (startsDeclaration(parser)) throw errorAt(first, "a declaration needs braces around it here");
  refuseUnknownType(parser);
  const line = first.source.text.slice(first.start, endOfLine(first.source.text, first.start));
  if (parser.isLitmus && line.startsWith("(* ") && line.trimEnd().endsWith("*)"))
    throw errorAt(first, 'inside a thread, a comment is "/* ... */" or "// ..."');
  return { kind: "expression", expression: parseExpression(parser) };
}

function parseAssembly(parser: Parser): StatementForm {
  do parser.take();
  while (parser.token.kind === "name");
  const tokens = parser.peek(1).kind === "string" ? parser.skipParentheses() : parseStrings(parser);
  const colon = tokens.findIndex(({ kind }) => kind !== "string");
  const strings = colon < 0 ? tokens : tokens.slice(0, colon);
  const template = strings.map(({ text }) => text.slice(1, -1)).join("");
  return { kind: "asm", template, hasOperands: tokens.some(({ text }) => text === "(") };
}
