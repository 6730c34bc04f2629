// The notation of the files in encodings/proof. docs/development/internals.md describes it.
import type { Place } from "../../text/errors.js";

export const SORTS = ["Event", "Processor", "Address", "Value", "Kind", "Time", "Bool"] as const;
export type Sort = (typeof SORTS)[number];

/** The elements of the sort `Kind`. `Ld(X)` is short for `kind(X) = Ld`. */
export const KINDS = ["Ld", "St", "Rmw", "StCond", "Commit", "Reconcile"] as const;
export type Kind = (typeof KINDS)[number];

export type Operator = "not" | "and" | "or" | "->" | "<->" | "=" | "!=" | "<" | "<=" | "+" | "if";

/** A formula is a term of sort `Bool`. */
export type Term =
  | { readonly kind: "constant"; readonly value: boolean | number | Kind }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "apply"; readonly name: string; readonly args: readonly Term[]; readonly place?: Place }
  | { readonly kind: "operator"; readonly operator: Operator; readonly operands: readonly Term[] }
  | { readonly kind: "forall" | "exists"; readonly variables: readonly string[]; readonly body: Term };

/** A variable's name gives its sort. Any other name is a symbol's. */
export function sortOfVariable(name: string): "Event" | "Processor" | undefined {
  return /^[A-Z]$/.test(name) ? "Event" : /^[pq]$/.test(name) ? "Processor" : undefined;
}

export const variable = (name: string): Term => ({ kind: "variable", name });
export const apply = (name: string, ...args: Term[]): Term => ({ kind: "apply", name, args });
export const operation = (operator: Operator, ...operands: Term[]): Term => ({
  kind: "operator",
  operator,
  operands,
});

export const not = (formula: Term): Term => operation("not", formula);

export function quantified(kind: "forall" | "exists", variables: readonly string[], body: Term): Term {
  return variables.length > 0 ? { kind, variables, body } : body;
}

export function joined(operator: "and" | "or", terms: readonly Term[]): Term {
  if (terms.length > 1) return operation(operator, ...terms);
  return terms[0] ?? { kind: "constant", value: operator === "and" };
}

export function subterms(term: Term): readonly Term[] {
  if (term.kind === "apply") return term.args;
  if (term.kind === "operator") return term.operands;
  return "body" in term ? [term.body] : [];
}

export function freeVariables(term: Term): string[] {
  if (term.kind === "variable") return [term.name];
  const inside = [...new Set(subterms(term).flatMap(freeVariables))];
  return "variables" in term ? inside.filter((name) => !term.variables.includes(name)) : inside;
}

/** A symbol that may mean anything. */
export interface Declaration {
  readonly kind: "declaration";
  readonly name: string;
  readonly domain: readonly Sort[];
  readonly range: Sort;
}

export interface Definition {
  readonly kind: "definition";
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Term;
}

export type LogicSymbol = Declaration | Definition;

export interface Call {
  readonly name: string;
  readonly args: readonly Term[];
  readonly place: Place;
}

/** Each sees the state that the one before it has left. */
export type Statement =
  | { readonly kind: "require"; readonly condition: Term }
  | { readonly kind: "assign"; readonly to: Definition; readonly place: Place }
  | ({ readonly kind: "do" } & Call);

/**
 * Guides Z3, and is about the state before a step. `use` gives it one instance of a fact, `take` also names the event
 * that the instance says exists, and `try` offers an action that may apply.
 */
export type Hint = Call &
  ({ readonly kind: "use" | "try" } | { readonly kind: "take"; readonly variable: string });

export const BLOCKS = ["procedure", "rule", "ghost", "action", "initially", "progress"] as const;

/** A parameter whose name is no variable's is a relation on two events. */
export interface Block {
  readonly kind: (typeof BLOCKS)[number];
  /** Empty for `initially` and `progress`, of which there may be several. */
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
  readonly hints: readonly Hint[];
}

export const FACTS = ["assume", "axiom", "invariant", "conclusion", "least"] as const;

/** The formula holds for all values of the parameters, which are its only free variables. */
export interface Fact {
  readonly kind: (typeof FACTS)[number];
  readonly name: string;
  readonly parameters: readonly string[];
  readonly says: string;
  readonly formula: Term;
  /** A `least` says that a set is empty or has a least event by this strict order, as every finite set does. */
  readonly order?: string;
}

/** A set of events that no action adds to. */
export interface Measure {
  readonly kind: "measure";
  readonly says: string;
  readonly variable: string;
  readonly formula: Term;
}

export type Item = (
  | LogicSymbol
  | Block
  | Fact
  | Measure
  | { readonly kind: "include"; readonly file: string }
  | { readonly kind: "replace"; readonly block: Block }
  // `then` counts if there is a symbol or a rule of this name, and `otherwise` if not.
  | { readonly kind: "with"; readonly name: string; readonly then: Item[]; readonly otherwise: Item[] }
) & { readonly place: Place };
