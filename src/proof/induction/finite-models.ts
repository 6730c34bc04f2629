import { Evaluator, tuplesOf, type Element, type Meaning, type Structure } from "../logic/evaluate.js";
import { assertionsText, callText, elementsOf, symbolText, type Labelled } from "../logic/script.js";
import type { Signature } from "../logic/state.js";
import { KINDS, type Declaration, type Sort } from "../logic/syntax.js";

type Ask = (commands: string) => string;

/** A structure with exactly so many events, of which the formulas hold. It is checked without Z3. */
export function finiteModel(
  ask: Ask,
  signature: Signature,
  formulas: readonly Labelled[],
  { events, isShown }: { readonly events: number; readonly isShown: boolean },
): Structure | undefined {
  // A rule may name one processor that has no event, and any other such would play no part.
  const sizes = { Event: events, Processor: events + 1 };
  const answer = ask(`${assertionsText(signature, formulas, sizes)}(check-sat)`);
  if (answer === "unsat") return undefined;
  if (answer !== "sat") throw new Error(`Z3 answered ${answer} on a finite state`);
  if (isShown) {
    for (const preference of preferences(events))
      if (ask(`(push)(assert ${preference})(check-sat)`) !== "sat") ask("(pop)");
    ask("(check-sat)");
  }
  const structure = readModel(ask, signature, sizes);
  const evaluator = new Evaluator(signature, structure);
  const failed = formulas.find(({ formula }) => !evaluator.value(formula));
  if (failed) throw new Error(`Z3's state does not meet "${failed.label}"`);
  return structure;
}

/** Each is kept if it can be, so that a reader meets little that plays no part. */
function preferences(events: number): string[] {
  const ofAll = (name: string): string[] =>
    elementsOf("Event", events).map((event) => `(${symbolText(name)} ${event})`);
  const each = (name: string, says: (term: string) => string): string =>
    callText("and", ofAll(name).map(says));
  const among = (term: string, elements: readonly string[]): string =>
    callText(
      "or",
      elements.map((element) => `(= ${term} ${element})`),
    );
  return [
    each("reserves", (term) => `(not ${term})`),
    each("kind", (term) => `(distinct ${term} Rmw)`),
    ...[1, 2, 3].map((count) => each("processor", (term) => among(term, elementsOf("Processor", count)))),
    each("address", (term) => among(term, ofAll("address").slice(0, 1))),
    callText("distinct", ofAll("written")),
  ];
}

function readModel(ask: Ask, { symbols }: Signature, sizes: Structure["sizes"]): Structure {
  const meaningOf = ({ name, domain, range }: Declaration): Meaning => {
    const counts = domain.map((sort) => sizes[sort as keyof typeof sizes]);
    const tuples = tuplesOf(counts);
    const terms = tuples.map((tuple) =>
      callText(
        symbolText(name),
        tuple.map((at, column) => elementsOf(domain[column]!, counts[column]!)[at]!),
      ),
    );
    const values = ask(terms.map((term) => `(eval ${term} :completion true)`).join("")).split("\n");
    const table = new Map(tuples.map((tuple, index) => [tuple.join(), elementOf(range, values[index]!)]));
    return (...args) => table.get(args.join())!;
  };
  const declarations = [...symbols.values()].filter((symbol) => symbol.kind === "declaration");
  return {
    sizes,
    meanings: Object.fromEntries(declarations.map((symbol) => [symbol.name, meaningOf(symbol)])),
  };
}

/** Z3 writes `Event.2`, `Address!val!2` or `(- 2)`. */
function elementOf(sort: Sort, text: string): Element {
  if (sort === "Bool") return text === "true";
  return KINDS.find((kind) => kind === text) ?? Number(text.replace(/[^-\d]/g, ""));
}
