import { Evaluator, tuplesOf, type Element, type Structure } from "../logic/evaluate.js";
import { symbolsOf } from "../logic/script.js";
import type { State } from "../logic/state.js";
import { apply, sortOfVariable, type Declaration, type Term } from "../logic/syntax.js";
import type { Obligation } from "./obligations.js";

/** A state that meets every invariant, and a step from it. No run need ever reach that state. */
export interface Counterexample {
  /** The initial stores, and then each processor's events in program order. */
  readonly events: readonly {
    readonly name: string;
    readonly processor: string | null;
    readonly text: string;
  }[];
  /** What the step's parameters are, such as `S = e3`. */
  readonly step: readonly string[];
  /** A row for each buffer, oldest entry first, and for each order or set. */
  readonly state: readonly { readonly name: string; readonly before: string; readonly after: string }[];
  /** Values of the goal's variables for which it is false. */
  readonly failsFor: readonly string[];
}

type Binding = readonly [variable: string, value: Element];

/** These are in the list of events. */
const OF_EVENTS = ["kind", "processor", "address", "read", "written", "initial", "po", "reserves"];
/** The order of each buffer. */
const ORDERS: Readonly<Record<string, string>> = { sb: "olderInSb", ib: "olderInIb" };

export function counterexampleOf(obligation: Obligation, structure: Structure): Counterexample {
  return new Describer(obligation, structure).describe();
}

class Describer {
  private readonly evaluator: Evaluator;
  private readonly before: State;
  /** In the order of their names. */
  private readonly events: number[];
  private readonly processors: number[];

  constructor(
    private readonly obligation: Obligation,
    private readonly structure: Structure,
  ) {
    const before = (this.before = obligation.step.before);
    this.evaluator = new Evaluator(before.signature, structure);
    const all = tuplesOf([structure.sizes.Event]).flat();
    const ownerOf = (event: number): number =>
      this.at(before, "initial", event) ? -1 : Number(this.at(before, "processor", event));
    this.events = sorted(all, (x, y) => ownerOf(x) < ownerOf(y) || this.at(before, "po", x, y));
    const named = [...this.stepValues(), ...this.goalValues()];
    const others = named.flatMap(([name, value]) =>
      sortOfVariable(name) === "Processor" ? Number(value) : [],
    );
    this.processors = [...new Set([...this.events.map(ownerOf), ...others])].filter((owner) => owner >= 0);
  }

  describe(): Counterexample {
    const text = ([variable, value]: Binding): string =>
      `${variable} = ${sortOfVariable(variable) === "Event" ? this.nameOf(value) : this.processorName(value)}`;
    return {
      events: this.describeEvents(),
      step: this.stepValues().map(text),
      state: this.shownSymbols().flatMap((symbol) => this.rowsOf(symbol)),
      failsFor: this.goalValues().map(text),
    };
  }

  private at(state: State, name: string, ...args: number[]): Element {
    const term = state.read(apply(name, ...args.map((value): Term => ({ kind: "constant", value }))));
    return this.evaluator.value(term);
  }

  private nameOf(event: Element): string {
    return `e${this.events.indexOf(Number(event))}`;
  }

  private processorName(processor: Element): string {
    return `P${this.processors.indexOf(Number(processor))}`;
  }

  private describeEvents(): Counterexample["events"] {
    const [addresses, values] = [numbering(), numbering()];
    return this.events.map((event) => {
      const of = (name: string): Element => this.at(this.before, name, event);
      const parts = [
        of("reserves") ? "Ld-reserved" : of("kind"),
        ...(of("fence") ? [] : ["abcdefghi"[addresses(of("address"))]]),
        ...(of("load") ? [`reads ${values(of("read"))}`] : []),
        ...(of("store") ? [`${of("load") ? "writes " : ""}${values(of("written"))}`] : []),
      ];
      const processor = of("initial") ? null : this.processorName(of("processor"));
      return { name: this.nameOf(event), processor, text: parts.join(" ") };
    });
  }

  /** Where the goal does not depend on a function to events, its values would be noise. */
  private shownSymbols(): Declaration[] {
    const { theory, signature } = this.before;
    const { hypotheses, goal } = this.obligation;
    const inGoal = symbolsOf(signature, [goal.formula]);
    const used = [
      ...inGoal,
      ...symbolsOf(
        signature,
        hypotheses.map(({ formula }) => formula),
      ),
    ];
    return [...theory.symbols.values()]
      .filter((symbol) => symbol.kind === "declaration")
      .filter((symbol) => (symbol.range === "Event" ? inGoal : used).includes(symbol))
      .filter(({ name }) => ![...OF_EVENTS, ...Object.values(ORDERS)].includes(name));
  }

  private rowsOf(symbol: Declaration): Counterexample["state"] {
    const { step } = this.obligation;
    const fires = step.requirements.every(({ condition }) => this.evaluator.value(condition));
    const after = fires ? step.after : step.before;
    const owners = symbol.domain[0] === "Processor" ? this.processors.map((p) => [p]) : [[]];
    return owners
      .map((owner) => ({
        name: [symbol.name, ...owner.map((p) => `of ${this.processorName(p)}`)].join(" "),
        before: this.content(this.before, symbol, owner),
        after: this.content(after, symbol, owner),
      }))
      .filter((row) => row.before || row.after || symbol.name in ORDERS);
  }

  private content(state: State, { name, domain, range }: Declaration, owner: readonly number[]): string {
    const at = (...args: number[]): Element => this.at(state, name, ...owner, ...args);
    const names = (events: readonly number[]): string[] => events.map((event) => this.nameOf(event));
    if (domain.length === 0) return String(at());
    if (range !== "Bool")
      return this.events
        .map((x) => `${this.nameOf(x)}:${range === "Event" ? this.nameOf(at(x)) : at(x)}`)
        .join(" ");
    if (domain.length === owner.length + 1) {
      const order = ORDERS[name];
      const members = this.events.filter((event) => at(event));
      return names(order ? sorted(members, (x, y) => this.at(state, order, ...owner, x, y)) : members).join(
        " ",
      );
    }
    const pairs = this.events.flatMap((x) => this.events.filter((y) => at(x, y)).map((y) => [x, y]));
    // The initial stores are at the start of every order, in no order among themselves.
    const later = [...new Set(pairs.flat())].filter((event) => !this.at(state, "initial", event));
    const chain = sorted(later, at);
    const isChain = chain.every((x, i) => chain.every((y, j) => at(x, y) === i < j));
    if (name === "mo" && isChain) return names(chain).join(" < ");
    return pairs.map((pair) => names(pair).join("→")).join(" ");
  }

  private stepValues(): Binding[] {
    const variables = [...this.obligation.step.arguments].filter(([name]) => sortOfVariable(name));
    return variables.map(([name, term]) => [name, this.evaluator.value(term)]);
  }

  private goalValues(): Binding[] {
    const { formula } = this.obligation.goal;
    const constants = symbolsOf(this.before.signature, [formula]).filter(({ name }) =>
      name.startsWith("any."),
    );
    const fixed = constants.map(({ name }): Binding => [name.slice(-1), this.evaluator.call(name, [])]);
    if (formula.kind !== "forall") return fixed;
    const { variables, body } = formula;
    const tuple = tuplesOf(variables.map((name) => this.structure.sizes[sortOfVariable(name)!])).find(
      (values) =>
        !this.evaluator.value(body, Object.fromEntries(variables.map((name, i) => [name, values[i]!]))),
    )!;
    return [...fixed, ...variables.map((name, index): Binding => [name, tuple[index]!])];
  }
}

function sorted(events: readonly number[], precedes: (x: number, y: number) => Element): number[] {
  const rank = (y: number): number => events.filter((x) => precedes(x, y)).length;
  return events.toSorted((x, y) => rank(x) - rank(y));
}

function numbering(): (element: Element) => number {
  const seen: Element[] = [];
  return (element) => (seen.includes(element) ? seen.indexOf(element) : seen.push(element) - 1);
}
