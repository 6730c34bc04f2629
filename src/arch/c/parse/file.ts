import { CLAUSE_KEYWORDS } from "../../../litmus/read-condition.js";
import { threadNumberIn } from "../../../litmus/register-reference.js";
import { suggestion } from "../../../text/suggest.js";
import { errorAt } from "../preprocess/tokens.js";
import { parseDeclaration, parseDeclarator, startsDeclaration } from "./declaration.js";
import type { Body, Parser } from "./parser.js";
import { refuseUnknownType } from "./specifiers.js";
import { parseBlock } from "./statement.js";
import type { Declaration, Declarator, FunctionDefinition, Specifiers, TranslationUnit } from "./syntax.js";

export function parseFile(parser: Parser): TranslationUnit {
  const items: (Declaration | FunctionDefinition)[] = [];
  const threads: FunctionDefinition[] = [];
  while (parser.token.kind !== "end") {
    if (parser.accept(";") || parser.accept("__extension__")) continue;
    if (parser.isLitmus && atThread(parser)) threads.push(parseThread(parser));
    else if (startsDeclaration(parser)) items.push(parseItem(parser));
    else {
      refuseUnknownType(parser);
      if (!parser.isLitmus) throw parser.expected("a declaration or a function");
      if (parser.is("{"))
        throw errorAt(parser.token, "the initial state must come before all declarations and functions");
      if (threads.length === 0) throw parser.expected('a thread such as "P0"');
      throw parser.expected("another thread or a condition", CLAUSE_KEYWORDS);
    }
  }
  return { items, threads, addressed: parser.addressed };
}

function parseItem(parser: Parser): Declaration | FunctionDefinition {
  const declaration = parseDeclaration(parser);
  if (declaration.kind === "declaration" && declaration.declarators.length === 1 && parser.is("{"))
    return parseFunction(parser, declaration.specifiers, declaration.declarators[0]!);
  parser.expect(";");
  return declaration;
}

function atThread(parser: Parser): boolean {
  return threadNumberIn(parser.peek(Number(parser.is("void"))).text.toLowerCase()) !== undefined;
}

function parseThread(parser: Parser): FunctionDefinition {
  parser.accept("void");
  const specifiers: Specifiers = {
    base: { kind: "words", at: parser.token, words: ["void"] },
    alignments: [],
  };
  const declarator = parseDeclarator(parser, true);
  if (declarator.derivations.length === 0) throw parser.expected('"("');
  return parseFunction(parser, specifiers, declarator);
}

function parseFunction(parser: Parser, specifiers: Specifiers, declarator: Declarator): FunctionDefinition {
  const signature = declarator.derivations.at(-1);
  if (signature?.kind !== "function") throw parser.expected('"=" or ";"');
  const { parameters, isVariadic } = signature;
  const found: Body = { labels: new Set(), gotos: [], enclosing: [], returns: 0, hasBackwardGoto: false };
  parser.body = found;
  const body = parser.scoped(() => {
    for (const { declarator: parameter } of parameters)
      if (parameter.name) parser.declare(parameter.name, parameter);
    return parseBlock(parser);
  });
  parser.body = undefined;
  const { labels, gotos, returns, hasBackwardGoto } = found;
  const lost = gotos.find(({ text }) => !labels.has(text));
  if (lost) throw errorAt(lost, `there is no label "${lost.text}"${suggestion(lost.text, labels)}`);
  const closingBrace = parser.previous;
  return {
    kind: "function",
    specifiers,
    declarator,
    parameters,
    isVariadic,
    body,
    closingBrace,
    returns,
    hasBackwardGoto,
  };
}
