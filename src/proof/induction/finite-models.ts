import { Evaluator, type Element, type Meaning, type Structure } from "../logic/evaluate.js";
import { assertionsText, callText, symbolText, type Labelled } from "../logic/script.js";
import type { Signature } from "../logic/state.js";
import { KINDS, type Declaration, type Sort } from "../logic/syntax.js";

/** The most events in a state that is searched for. */
export const MOST_EVENTS = 8;

export type Ask = (commands: string) => string;

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const namesOf = (sort: Sort, count: number): string[] => range(count).map((index) => `${sort}.${index}`);

function atMost(sort: Sort, count: number): string {
  return `(forall ((x ${sort})) (or false ${namesOf(sort, count).map((name) => `(= x ${name})`).join(" ")}))`;
}

/** Each is kept if it can be, so that a reader meets nothing that plays no part. */
function preferences(events: number): string[] {
  const [kind, written, reserves] = ["kind", "written", "reserves"].map(symbolText);
  return [
    `(forall ((x Event)) (not (${reserves} x)))`,
    `(forall ((x Event)) (distinct (${kind} x) Rmw))`,
    ...(["Processor", "Address"] as const).flatMap((sort) => [1, 2].map((count) => atMost(sort, count))),
    ...(events > 1 ? [`(distinct ${namesOf("Event", events).map((name) => `(${written} ${name})`).join(" ")})`] : []),
  ];
}

/** A structure with exactly so many events, of which the formulas hold. It is checked without Z3. */
export function finiteModel(
  ask: Ask,
  signature: Signature,
  formulas: readonly Labelled[],
  { events, isShown }: { readonly events: number; readonly isShown: boolean },
): Structure | undefined {
  const declarations = [...signature.symbols.values()].filter((symbol) => symbol.kind === "declaration");
  // A rule may name a processor that has no event.
  const counts = { Event: events, Processor: events + 1, Address: events + 1 };
  const bounds = Object.entries(counts).flatMap(([sort, count]) => [
    ...namesOf(sort as Sort, count).map((name) => `(declare-const ${name} ${sort})`),
    `(assert ${atMost(sort as Sort, count)})`,
  ]);
  const distinct = events > 1 ? `(assert (distinct ${namesOf("Event", events).join(" ")}))` : "";
  const answer = ask(`${assertionsText(signature, formulas, declarations)}${bounds.join("")}${distinct}(check-sat)`);
  if (answer === "unsat") return undefined;
  if (answer !== "sat") throw new Error(`Z3 answered ${answer} on a finite state`);
  for (const preference of isShown ? preferences(events) : [])
    if (ask(`(push)(assert ${preference})(check-sat)`) !== "sat") ask("(pop)");
  if (isShown) ask("(check-sat)");
  const structure = readModel(ask, declarations, counts);
  const evaluator = new Evaluator(signature, structure);
  const failed = formulas.find(({ formula }) => !evaluator.value(formula));
  if (failed) throw new Error(`Z3's state does not meet "${failed.label}"`);
  return structure;
}

function readModel(ask: Ask, declarations: readonly Declaration[], counts: Structure["sizes"]): Structure {
  const valuesOf = (terms: readonly string[]): string[] =>
    ask(terms.map((term) => `(eval ${term} :completion true)`).join("")).split("\n");
  const seen = new Map<Sort, string[]>();
  /** Z3's names for elements become numbers, in the order in which they turn up. */
  const element = (sort: Sort, text: string): Element => {
    if (sort === "Bool") return text === "true";
    if (sort === "Time") return Number(text.replace(/[() ]/g, ""));
    if (sort === "Kind") return KINDS.find((kind) => kind === text)!;
    const known = seen.get(sort) ?? seen.set(sort, []).get(sort)!;
    return known.includes(text) ? known.indexOf(text) : known.push(text) - 1;
  };
  const constantsOf = (sort: keyof typeof counts): string[] => {
    const names = namesOf(sort, counts[sort]);
    const elements = valuesOf(names).map((text) => element(sort, text));
    return names.filter((_, index) => elements.indexOf(elements[index]!) === index);
  };
  const constants = { Event: constantsOf("Event"), Processor: constantsOf("Processor") };

  const meaningOf = ({ name, domain, range: sort }: Declaration): Meaning => {
    const columns = domain.map((of) => constants[of as keyof typeof constants]);
    const tuples = tuplesOf(columns.map(({ length }) => length));
    const terms = tuples.map((tuple) => callText(symbolText(name), tuple.map((at, column) => columns[column]![at]!)));
    const table = new Map(valuesOf(terms).map((text, index) => [tuples[index]!.join(), element(sort, text)]));
    return (...args) => table.get(args.join())!;
  };
  return {
    sizes: { Event: constants.Event.length, Processor: constants.Processor.length },
    meanings: Object.fromEntries(declarations.map((symbol) => [symbol.name, meaningOf(symbol)])),
  };
}

export function tuplesOf(sizes: readonly number[]): number[][] {
  return sizes.reduce<number[][]>(
    (tuples, size) => tuples.flatMap((tuple) => range(size).map((last) => [...tuple, last])),
    [[]],
  );
}
