import type { Source } from "../../text/source.js";

/** Where a piece of a model stands. */
export interface Span {
  readonly source: Source;
  readonly offset: number;
}

export type BinarySymbol = "|" | ";" | "\\" | "&" | "*";
export type UnarySymbol = "~" | "+" | "*" | "?" | "^-1" | "[]";

export type Expression = Span &
  (
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "constant"; readonly symbol: "0" | "{}" | "_" }
    | {
        readonly kind: "binary";
        readonly symbol: BinarySymbol;
        readonly left: Expression;
        readonly right: Expression;
      }
    | { readonly kind: "unary"; readonly symbol: UnarySymbol; readonly operand: Expression }
    | { readonly kind: "tuple"; readonly items: readonly Expression[] }
    | { readonly kind: "call"; readonly callee: Expression; readonly argument: Expression }
    | { readonly kind: "function"; readonly parameters: readonly string[]; readonly body: Expression }
    | { readonly kind: "let"; readonly definitions: Definitions; readonly body: Expression }
    | { readonly kind: "try"; readonly attempt: Expression; readonly fallback: Expression }
  );

export interface Definitions {
  readonly recursive: boolean;
  readonly bindings: readonly (Span & { readonly name: string; readonly value: Expression })[];
}

export type Test = "acyclic" | "irreflexive" | "empty";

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
  );

export interface CatFile {
  readonly title?: string;
  readonly statements: readonly Statement[];
}
