import type { Range, Token } from "../preprocess/tokens.js";

// The tree of a C file. It knows which names are types, and nothing else about meaning.

/** `at` is the token that a message points to: the operator, if there is one. */
export type Expr = Range & { readonly at: Token } & ExprForm;

export type ExprForm =
  | { readonly kind: "number" | "character" | "name" }
  | { readonly kind: "string"; readonly parts: readonly Token[] }
  | { readonly kind: "unary"; readonly operand: Expr }
  | { readonly kind: "increment"; readonly operand: Expr; readonly isPrefix: boolean }
  | { readonly kind: "binary" | "index"; readonly left: Expr; readonly right: Expr }
  // `called` are the names of the functions that its right side calls.
  | {
      readonly kind: "assignment";
      readonly left: Expr;
      readonly right: Expr;
      readonly called: readonly string[];
    }
  /** gcc's `a ?: b` has no `then`. */
  | { readonly kind: "conditional"; readonly condition: Expr; readonly then?: Expr; readonly otherwise: Expr }
  | { readonly kind: "comma"; readonly parts: readonly Expr[] }
  | { readonly kind: "call"; readonly callee: Expr; readonly given: readonly Expr[] }
  | { readonly kind: "member"; readonly operand: Expr; readonly name: Token }
  | { readonly kind: "cast"; readonly type: TypeName; readonly operand: Expr }
  | { readonly kind: "sizeof" | "alignof"; readonly of: Expr | TypeName }
  | { readonly kind: "offsetof"; readonly type: TypeName; readonly path: readonly Designator[] }
  | { readonly kind: "compoundLiteral"; readonly type: TypeName; readonly list: InitialiserList }
  // gcc's `({ ... })`.
  | { readonly kind: "statements"; readonly body: readonly Statement[] };

export type BaseType = { readonly at: Token } & (
  | { readonly kind: "words"; readonly words: readonly string[] }
  | { readonly kind: "typedef" }
  | {
      // Also a union.
      readonly kind: "struct";
      readonly tag?: Token;
      readonly members?: readonly Declaration[];
      readonly alignments: readonly (Expr | TypeName)[];
    }
  | {
      readonly kind: "enum";
      readonly tag?: Token;
      readonly enumerators?: readonly { readonly name: Token; readonly value?: Expr }[];
    }
  | { readonly kind: "typeof"; readonly of: Expr | TypeName }
);

export interface Qualifiers {
  isConst?: boolean;
  isAtomic?: boolean;
}

/** The words that a declaration starts with. */
export interface Specifiers extends Qualifiers {
  readonly base: BaseType;
  readonly storage?: "typedef" | "static" | "extern";
  readonly isThreadLocal?: boolean;
  readonly alignments: readonly (Expr | TypeName)[];
}

export type Derivation = { readonly at: Token } & (
  | ({ readonly kind: "pointer" } & Qualifiers)
  | { readonly kind: "array"; readonly length?: Expr }
  | { readonly kind: "function"; readonly parameters: readonly TypeName[]; readonly isVariadic: boolean }
);

export interface Declarator {
  /** Its name, or where that would stand. */
  readonly at: Token;
  readonly name?: string;
  /** In the order in which they apply to the base type. */
  readonly derivations: readonly Derivation[];
  readonly alignments: readonly (Expr | TypeName)[];
  initialiser?: Initialiser;
  equalsSign?: Token;
  isBitField?: boolean;
  /** Somewhere it is assigned to, or its address is taken. */
  mayChange?: boolean;
}

/** The type in a cast, or a parameter. */
export interface TypeName {
  readonly kind: "type";
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export type Designator = { readonly at: Token } & (
  { readonly kind: "member" } | { readonly kind: "element"; readonly index: Expr; readonly upTo?: Expr }
);

export interface InitialiserList {
  readonly kind: "list";
  readonly at: Token;
  readonly items: readonly { readonly path: readonly Designator[]; readonly value: Initialiser }[];
}

export type Initialiser = Expr | InitialiserList;

export type Declaration = Range &
  (
    | {
        readonly kind: "declaration";
        readonly specifiers: Specifiers;
        readonly declarators: readonly Declarator[];
      }
    | { readonly kind: "staticAssert"; readonly condition: Expr }
  );

/** `case 1:`, gcc's `case 1 ... 3:`, or without a value `default:`. */
export interface Case extends Range {
  readonly kind: "case";
  readonly value?: Expr;
  readonly upTo?: Expr;
}

/** The range of a statement is what reports quote: `if (a)` without its body, and no `;`. */
export type Statement = Declaration | Case | (Range & StatementForm);

export type StatementForm =
  | { readonly kind: "expression"; readonly expression: Expr }
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly then: Statement;
      readonly otherwise?: Statement;
    }
  | { readonly kind: "while" | "do"; readonly condition: Expr; readonly body: Statement }
  | {
      readonly kind: "for";
      readonly start?: Statement;
      readonly condition?: Expr;
      readonly step?: Expr;
      readonly body: Statement;
    }
  | {
      readonly kind: "switch";
      readonly value: Expr;
      readonly cases: readonly Case[];
      readonly body: Statement;
    }
  | { readonly kind: "label" | "goto"; readonly name: string }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value?: Expr }
  | { readonly kind: "asm"; readonly template: string; readonly hasOperands: boolean };

export interface FunctionDefinition {
  readonly kind: "function";
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
  readonly parameters: readonly TypeName[];
  readonly isVariadic: boolean;
  readonly body: readonly Statement[];
  readonly closingBrace: Token;
  readonly returns: number;
  readonly hasBackwardGoto: boolean;
}

export interface TranslationUnit {
  readonly items: readonly (Declaration | FunctionDefinition)[];
  /** The threads of a litmus file. */
  readonly threads: readonly FunctionDefinition[];
  /** Every name that stands after a unary `&`. */
  readonly addressed: ReadonlySet<string>;
}
