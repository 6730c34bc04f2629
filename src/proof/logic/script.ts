import type { Signature } from "./state.js";
import { KINDS, sortOfVariable, subterms, type LogicSymbol, type Sort, type Term } from "./syntax.js";

export interface Labelled {
  readonly label: string;
  readonly formula: Term;
}

const OPERATORS: Readonly<Record<string, string>> = { "->": "=>", "<->": "=", "!=": "distinct", if: "ite" };

/** The sorts that have just so many elements. Every other may have any number. */
export type Sizes = Readonly<Partial<Record<Sort, number>>>;

export function elementsOf(sort: Sort, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${sort}.${index}`);
}

function preludeOf(sizes: Sizes): string[] {
  const enumeration = (sort: Sort, elements: readonly string[]): string =>
    `(declare-datatypes ((${sort} 0)) ((${elements.map((element) => `(${element})`).join(" ")})))`;
  return [
    "(set-logic ALL)",
    ...(["Event", "Processor", "Address", "Value"] as const).map((sort) =>
      sizes[sort] ? enumeration(sort, elementsOf(sort, sizes[sort])) : `(declare-sort ${sort} 0)`,
    ),
    "(define-sort Time () Int)",
    enumeration("Kind", KINDS),
  ];
}

/** The suffix keeps a symbol apart from SMT-LIB's own, such as `store`, and from a variable, such as `Q`. */
export const symbolText = (name: string): string => (name.includes(".") ? name : `${name}.0`);

const bound = (variables: readonly string[]): string =>
  `(${variables.map((name) => `(${name} ${sortOfVariable(name)})`).join(" ")})`;

/** Over a sort with a size, a quantifier is written out for each element, since Z3 may not end on it otherwise. */
function termText(term: Term, sizes: Sizes = {}): string {
  const texts = (terms: readonly Term[]): string[] => terms.map((each) => termText(each, sizes));
  switch (term.kind) {
    case "constant":
      return String(term.value);
    case "variable":
      return term.name;
    case "apply":
      return callText(symbolText(term.name), texts(term.args));
    case "operator":
      return callText(OPERATORS[term.operator] ?? term.operator, texts(term.operands));
    default: {
      const body = termText(term.body, sizes);
      if (!sizes.Event) return `(${term.kind} ${bound(term.variables)} ${body})`;
      return term.variables.reduce((inner, name) => {
        const sort = sortOfVariable(name)!;
        const cases = elementsOf(sort, sizes[sort]!).map(
          (element) => `(let ((${name} ${element})) ${inner})`,
        );
        return callText(term.kind === "forall" ? "and" : "or", cases);
      }, body);
    }
  }
}

export const callText = (name: string, args: readonly string[]): string =>
  args.length > 0 ? `(${name} ${args.join(" ")})` : name;

/** Nothing in the text can end the comment. */
export const commentText = (text: string): string => `; ${text.replace(/[^ -~]/g, " ")}`;

/** The symbols that the terms need, each after those that its definition needs. */
export function symbolsOf(signature: Signature, terms: readonly Term[]): LogicSymbol[] {
  const found = new Set<LogicSymbol>();
  const visit = (term: Term): void => {
    subterms(term).forEach(visit);
    const symbol = term.kind === "apply" ? signature.symbols.get(term.name)! : undefined;
    if (!symbol || found.has(symbol)) return;
    if (symbol.kind === "definition") visit(symbol.body);
    found.add(symbol);
  };
  terms.forEach(visit);
  return [...found];
}

function sortOf(signature: Signature, term: Term): Sort {
  switch (term.kind) {
    case "constant":
      return typeof term.value === "boolean" ? "Bool" : typeof term.value === "number" ? "Time" : "Kind";
    case "variable":
      return sortOfVariable(term.name)!;
    case "apply": {
      const symbol = signature.symbols.get(term.name)!;
      return symbol.kind === "declaration" ? symbol.range : sortOf(signature, symbol.body);
    }
    case "operator":
      return term.operator === "if" || term.operator === "+" ? sortOf(signature, term.operands[1]!) : "Bool";
    default:
      return "Bool";
  }
}

/** SMT-LIB 2 that declares what the formulas need, and asserts them. */
export function assertionsText(
  signature: Signature,
  assertions: readonly Labelled[],
  sizes: Sizes = {},
): string {
  const formulas = assertions.map(({ formula }) => formula);
  // A finite state is read back whole, with the symbols that the formulas do not mention.
  const others = sizes.Event
    ? [...signature.symbols.values()].filter(({ kind }) => kind === "declaration")
    : [];
  const symbols = [...new Set([...others, ...symbolsOf(signature, formulas)])];
  const declarations = symbols.flatMap((symbol) =>
    symbol.kind === "declaration"
      ? `(declare-fun ${symbolText(symbol.name)} (${symbol.domain.join(" ")}) ${symbol.range})`
      : [],
  );
  const definitions = symbols.flatMap((symbol) =>
    symbol.kind === "definition"
      ? `(define-fun ${symbolText(symbol.name)} ${bound(symbol.parameters)} ${sortOf(signature, symbol.body)}\n  ${termText(symbol.body, sizes)})`
      : [],
  );
  const asserted = assertions.map(
    ({ label, formula }) => `${commentText(label)}\n(assert ${termText(formula, sizes)})`,
  );
  return [preludeOf(sizes), declarations, definitions, asserted]
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}
