import { cached } from "../../text/cached.js";
import { InputError, type Place } from "../../text/errors.js";
import {
  apply,
  sortOfVariable,
  type Block,
  type Definition,
  type Fact,
  type LogicSymbol,
  type Term,
} from "./syntax.js";
import type { Theory } from "./theory.js";

/** What the parameters of a block stand for. Each term is closed, so no quantifier can capture it. */
export type Bindings = ReadonlyMap<string, Term>;

/** The symbols of all the states of one step. What a symbol means after a change is a new one: `sb.1`, `sb.2`. */
export class Signature {
  readonly symbols = new Map<string, LogicSymbol>();
  private readonly namesByMeaning = new Map<string, string>();

  /** A symbol that may mean anything, to stand for a parameter. The name of its role keeps it apart from others. */
  arbitrary(role: string, parameter: string): Term {
    const name = `${role}.${parameter}`;
    const sort = sortOfVariable(parameter);
    const domain = sort ? [] : (["Event", "Event"] as const);
    if (!this.symbols.has(name))
      this.symbols.set(name, { kind: "declaration", name, domain, range: sort ?? "Bool" });
    return apply(name);
  }

  /** The name of a symbol with this meaning. */
  define(definition: Definition): string {
    const meaning = JSON.stringify(definition);
    let name = this.namesByMeaning.get(meaning);
    if (name === undefined) {
      name = definition.name;
      for (let version = 1; this.symbols.has(name); version++) name = `${definition.name}.${version}`;
      this.symbols.set(name, { ...definition, name });
      this.namesByMeaning.set(meaning, name);
    }
    return name;
  }
}

/** A state, given by the assignments that lead to it from an arbitrary one. */
export class State {
  private readonly defined = new Map<string, string>();

  private constructor(
    readonly theory: Theory,
    readonly signature: Signature,
    private readonly assigned: ReadonlyMap<string, string>,
  ) {}

  static arbitrary(theory: Theory): State {
    const signature = new Signature();
    for (const [name, symbol] of theory.symbols)
      if (symbol.kind === "declaration") signature.symbols.set(name, symbol);
    return new State(theory, signature, new Map());
  }

  /** The declared symbols that may differ from the arbitrary state's. */
  get changed(): string[] {
    return [...this.assigned.keys()];
  }

  /** What the term means in this state, over the symbols of `signature`. */
  read(term: Term, bindings: Bindings = new Map()): Term {
    const all = (terms: readonly Term[]): Term[] => terms.map((each) => this.read(each, bindings));
    switch (term.kind) {
      case "constant":
        return term;
      case "variable":
        return bindings.get(term.name) ?? term;
      case "operator":
        return { ...term, operands: all(term.operands) };
      case "apply": {
        const relation = sortOfVariable(term.name) ? undefined : bindings.get(term.name);
        const name = relation?.kind === "apply" ? relation.name : this.resolve(term.name, term.place);
        return apply(name, ...all(term.args));
      }
      default:
        return { ...term, body: this.read(term.body, without(bindings, term.variables)) };
    }
  }

  after(assignment: Definition, bindings: Bindings, place: Place): State {
    const { theory, signature, assigned } = this;
    if (theory.symbols.get(assignment.name)?.kind !== "declaration")
      throw new InputError(`${assignment.name} is no relation or function`, place);
    const name = this.define(assignment, bindings);
    return new State(theory, signature, new Map([...assigned, [assignment.name, name]]));
  }

  private resolve(name: string, place: Place | undefined): string {
    const symbol = this.theory.symbols.get(name);
    if (!symbol) throw new InputError(`unknown name ${name}`, place);
    if (symbol.kind === "declaration") return this.assigned.get(name) ?? name;
    return cached(this.defined, name, () => this.define(symbol, new Map()));
  }

  private define({ kind, name, parameters, body }: Definition, bindings: Bindings): string {
    return this.signature.define({
      kind,
      name,
      parameters,
      body: this.read(body, without(bindings, parameters)),
    });
  }
}

export function bind({ name, parameters }: Block | Fact, args: readonly Term[]): Bindings {
  if (args.length !== parameters.length) throw new InputError(`${name} takes ${parameters.length} arguments`);
  return new Map(parameters.map((parameter, index) => [parameter, args[index]!]));
}

function without(bindings: Bindings, names: readonly string[]): Bindings {
  return new Map([...bindings].filter(([name]) => !names.includes(name)));
}
