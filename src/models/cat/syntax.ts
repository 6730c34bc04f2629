import type { InputError } from "../../text/errors.js";
import type { Source } from "../../text/source.js";

/** Where a piece of a model stands. */
export interface Span {
  readonly source: Source;
  readonly offset: number;
}

export function errorAt({ source, offset }: Span, problem: string): InputError {
  return source.error(offset, problem);
}

export type BinarySymbol = "|" | "++" | ";" | "\\" | "&" | "*";
export type UnarySymbol = "~" | "+" | "*" | "?" | "^-1" | "[]";

/** One name takes a whole value, and any other number take a tuple apart. */
export type Pattern = readonly string[];

/** A clause with no tag takes any. */
export interface TagClause<Body> {
  readonly tag?: string;
  readonly body: Body;
}

export type Expression = Span &
  (
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "tag"; readonly tag: string }
    | { readonly kind: "constant"; readonly symbol: "0" | "_" }
    | {
        readonly kind: "binary";
        readonly symbol: BinarySymbol;
        readonly left: Expression;
        readonly right: Expression;
      }
    | { readonly kind: "unary"; readonly symbol: UnarySymbol; readonly operand: Expression }
    | { readonly kind: "tuple" | "set"; readonly items: readonly Expression[] }
    | { readonly kind: "call"; readonly callee: Expression; readonly argument: Expression }
    | { readonly kind: "function"; readonly parameters: Pattern; readonly body: Expression }
    | { readonly kind: "let"; readonly definitions: Definitions; readonly body: Expression }
    | { readonly kind: "try"; readonly attempt: Expression; readonly fallback: Expression }
    | {
        readonly kind: "if";
        readonly condition: Condition;
        readonly then: Expression;
        readonly otherwise: Expression;
      }
    | {
        readonly kind: "match";
        readonly subject: Expression;
        readonly clauses: readonly TagClause<Expression>[];
      }
    | {
        readonly kind: "matchSet";
        readonly subject: Expression;
        readonly ifEmpty: Expression;
        /** `first ++ rest`, or `before | member ++ after`. */
        readonly parts: Pattern;
        readonly otherwise: Expression;
      }
  );

export type VariantCondition =
  | { readonly kind: "variant"; readonly name: string }
  | { readonly kind: "not"; readonly operand: VariantCondition }
  | { readonly kind: "&&" | "||"; readonly operands: readonly VariantCondition[] };

export type Condition =
  | VariantCondition
  | { readonly kind: "=" | "subset" | "in"; readonly left: Expression; readonly right: Expression };

export interface Definitions {
  readonly recursive: boolean;
  readonly bindings: readonly (Span & { readonly names: Pattern; readonly value: Expression })[];
}

export type Test = "acyclic" | "irreflexive" | "empty";

export type Block = readonly Statement[];

export type Statement = Span &
  (
    | { readonly kind: "let"; readonly definitions: Definitions }
    | { readonly kind: "include"; readonly file: string }
    | {
        readonly kind: "check";
        readonly role: "axiom" | "flag" | "undefined_unless";
        readonly test: Test;
        readonly negated: boolean;
        readonly operand: Expression;
        readonly name?: string;
      }
    | { readonly kind: "with"; readonly name: string; readonly choices: Expression }
    | {
        readonly kind: "if";
        readonly condition: VariantCondition;
        readonly then: Block;
        readonly otherwise: Block;
      }
    | { readonly kind: "enum"; readonly name: string; readonly tags: readonly string[] }
    | { readonly kind: "match"; readonly subject: Expression; readonly clauses: readonly TagClause<Block>[] }
    | { readonly kind: "forall"; readonly name: string; readonly members: Expression; readonly body: Block }
    | {
        readonly kind: "procedure";
        readonly name: string;
        readonly recursive: boolean;
        readonly parameters: Pattern;
        readonly body: Block;
      }
    | {
        readonly kind: "call";
        readonly callee: Expression;
        readonly argument: Expression;
        readonly name?: string;
      }
  );

export interface CatFile {
  readonly title?: string;
  readonly statements: Block;
}
