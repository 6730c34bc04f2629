import { atomicFunction } from "./lower/atomics.js";
import { defineFunction, lowerDeclaration } from "./lower/declaration.js";
import { lowerConstant } from "./lower/expression.js";
import { Lowering } from "./lower/lowering.js";
import type { Unit } from "./lower/unit.js";
import { parseConditional } from "./parse/expression.js";
import { parseFile } from "./parse/file.js";
import { Parser } from "./parse/parser.js";
import type { TranslationUnit } from "./parse/syntax.js";
import { Preprocessor } from "./preprocess/preprocess.js";
import type { Token } from "./preprocess/tokens.js";

const CASELESS =
  /^(if|else|while|do|for|break|continue|return|void|(atomic_)?int|signed|volatile|const|memory_order_\w+)$/;

/** A litmus test may spell herd's keywords and the atomic functions in any case. */
function inLowerCase(token: Token): Token {
  const text = token.text.toLowerCase();
  return text !== token.text && (CASELESS.test(text) || atomicFunction(text)) ? { ...token, text } : token;
}

/** Preprocesses and parses, and declares in `unit` all that stands outside the functions. */
export function readUnit(unit: Unit, tokens: readonly Token[]): TranslationUnit {
  const lowering = new Lowering(unit);
  const holds = (condition: readonly Token[]): boolean => {
    const parser = new Parser(condition, []);
    const expr = parseConditional(parser);
    if (parser.token.kind !== "end") throw parser.expected("the end of the condition");
    return lowerConstant(lowering, expr, "this condition") !== 0n;
  };
  const expanded = new Preprocessor(unit.warnings, holds).run(tokens);
  const spelt = unit.isLitmus ? expanded.map(inLowerCase) : expanded;
  const tree = parseFile(new Parser(spelt, unit.standard.names(true), unit.isLitmus));
  // Functions come first, since a table of start routines may name one that is only defined further down.
  for (const item of tree.items) if (item.kind === "function") defineFunction(lowering, item);
  for (const item of tree.items) if (item.kind !== "function") lowerDeclaration(lowering, item);
  return tree;
}
