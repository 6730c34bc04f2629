import { errorAt } from "../preprocess/tokens.js";
import { parseAssignment, parseConditional, parseStrings } from "./expression.js";
import type { Parser } from "./parser.js";
import { parseAttributes, parseQualifier, parseSpecifiers, startsType } from "./specifiers.js";
import type {
  Declaration,
  Declarator,
  Derivation,
  Designator,
  Expr,
  Initialiser,
  InitialiserList,
  Qualifiers,
  TypeName,
} from "./syntax.js";

const STATIC_ASSERT = /^(_S|s)tatic_assert$/;

export function startsDeclaration(parser: Parser): boolean {
  return startsType(parser) || STATIC_ASSERT.test(parser.token.text);
}

/** Up to its `;`, or up to the body of the function that it declares. */
export function parseDeclaration(parser: Parser): Declaration {
  const first = parser.token;
  if (STATIC_ASSERT.test(first.text)) {
    parser.take();
    parser.expect("(");
    const condition = parseConditional(parser);
    if (parser.accept(",")) parseStrings(parser);
    parser.expect(")");
    return { kind: "staticAssert", condition, ...parser.since(first) };
  }
  const specifiers = parseSpecifiers(parser);
  const declarators: Declarator[] = [];
  while (declarators.length === 0 ? !parser.is(";") : parser.accept(",")) {
    const declarator = parseDeclarator(parser, !parser.is(":"));
    declarators.push(declarator);
    if (declarator.name)
      parser.declare(declarator.name, specifiers.storage === "typedef" ? "type" : declarator);
    if (parser.accept(":")) {
      declarator.isBitField = true;
      parseConditional(parser);
    } else if (parser.is("=")) {
      declarator.equalsSign = parser.take();
      declarator.initialiser = parseInitialiser(parser);
    }
  }
  return { kind: "declaration", specifiers, declarators, ...parser.since(first) };
}

/** Also a parameter, which may have a name. */
export function parseTypeName(parser: Parser): TypeName {
  return { kind: "type", specifiers: parseSpecifiers(parser), declarator: parseDeclarator(parser, false) };
}

export function parseDeclarator(parser: Parser, needsName: boolean): Declarator {
  const alignments: (Expr | TypeName)[] = [];
  const pointers: Derivation[] = [];
  while (parser.is("*")) {
    parser.checkNesting(pointers.length);
    const [at, qualifiers]: [Derivation["at"], Qualifiers] = [parser.take(), {}];
    while (parseQualifier(parser, qualifiers, alignments));
    pointers.push({ kind: "pointer", at, ...qualifiers });
  }
  let inner: Declarator = { at: parser.token, derivations: [], alignments };
  if (parser.is("(") && parser.peek(1).text !== ")" && !startsType(parser, 1)) {
    parser.take();
    inner = parser.nested(() => parseDeclarator(parser, needsName));
    parser.expect(")");
  } else if (needsName || parser.token.kind === "name") {
    if (startsType(parser) && !parser.find(parser.token.text))
      throw parser.expected("the name of a variable");
    inner = { ...inner, name: parser.name("the name of a variable").text };
  }
  const suffixes: Derivation[] = [];
  while (parser.is("[") || parser.is("(")) {
    parser.checkNesting(suffixes.length);
    suffixes.unshift(parser.nested(() => parseSuffix(parser)));
  }
  parseAttributes(parser, alignments);
  return { ...inner, derivations: [...pointers, ...suffixes, ...inner.derivations], alignments };
}

function parseSuffix(parser: Parser): Derivation {
  const at = parser.take();
  if (at.text === "[") {
    while (parser.accept("static") || parseQualifier(parser, {}, []));
    const length = parser.is("]") ? undefined : parseAssignment(parser);
    parser.expect("]");
    return { kind: "array", at, length };
  }
  if (parser.is("void") && parser.peek(1).text === ")") parser.take();
  const listed = parser.list(")", () => (parser.accept("...") ? undefined : parseTypeName(parser)));
  const parameters = listed.filter((parameter) => parameter !== undefined);
  return { kind: "function", at, parameters, isVariadic: parameters.length < listed.length };
}

function parseInitialiser(parser: Parser): Initialiser {
  return parser.is("{") ? parseInitialiserList(parser) : parseAssignment(parser);
}

export function parseInitialiserList(parser: Parser): InitialiserList {
  const at = parser.expect("{");
  const items = parser.list("}", () => {
    const path = parseDesignators(parser);
    if (path.length > 0) parser.expect("=");
    else if (parser.token.kind === "name" && parser.peek(1).text === ":")
      throw errorAt(parser.token, `write ".${parser.token.text} =" to name a member`);
    return { path, value: parser.nested(() => parseInitialiser(parser)) };
  });
  return { kind: "list", at, items };
}

/** `.next`, `[2]` or gcc's `[0 ... 3]`, any number of times. */
export function parseDesignators(parser: Parser): Designator[] {
  const path: Designator[] = [];
  for (let at = parser.token; ; at = parser.token) {
    if (parser.accept(".")) path.push({ kind: "member", at: parser.name("the name of a member") });
    else if (parser.accept("[")) {
      const bound = (): Expr => parser.nested(() => parseConditional(parser));
      path.push({ kind: "element", at, index: bound(), upTo: parser.accept("...") ? bound() : undefined });
      parser.expect("]");
    } else return path;
  }
}
