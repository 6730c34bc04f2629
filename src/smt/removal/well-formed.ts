import type { BaseNode } from "../../models/cat/cat-model.js";
import { BASE_RELATIONS, DEPENDENCY_RELATIONS, holdsInitialStores } from "../../models/cat/predefined.js";
import { not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import { forEachTriple, variables, type Base } from "./sample.js";

export const DEPENDENCIES: readonly string[] = Object.keys(DEPENDENCY_RELATIONS);

/** What the events of a program can be. */
export interface EventKinds {
  /** Each event is in exactly the base sets of one of these, or else is an initial store. */
  readonly kinds: readonly (readonly string[])[];
  /** Program order is total within a thread. */
  readonly isSequential: boolean;
}

/** The base sets and relations of some candidate execution, on the events picked from it. */
export class AnyExecution {
  private readonly variable: Base;
  private readonly sets: readonly string[];
  private readonly initialSets: readonly string[];

  /** `used` are the base sets and relations that the model names. */
  constructor(
    private readonly circuit: Circuit,
    used: readonly BaseNode[],
    private readonly events: EventKinds,
  ) {
    this.variable = variables(circuit);
    const sets = used.filter(({ name }) => !(BASE_RELATIONS as readonly string[]).includes(name));
    this.sets = [...new Set(["R", "W", "IW", ...sets.map(({ name }) => name)])];
    this.initialSets = ["W", "IW", ...sets.filter(holdsInitialStores).map(({ name }) => name)];
  }

  isOfKind(event: number, kind: readonly string[]): Literal {
    const memberships = this.sets.map((set) => {
      const isIn = this.base(set, event, event);
      return kind.includes(set) ? isIn : not(isIn);
    });
    return this.circuit.all(memberships);
  }

  readonly same = (first: number, second: number): Literal =>
    first === second ? TRUE : this.variable("=", Math.min(first, second), Math.max(first, second));

  readonly base: Base = (name, from, to) => {
    const { circuit } = this;
    if (name === "_") return TRUE;
    if (name === "loc" || name === "int") return this.variable(name, Math.min(from, to), Math.max(from, to));
    if (name === "ext") {
      const areInitial = circuit.and(this.base("IW", from, from), this.base("IW", to, to));
      return not(circuit.or(this.base("int", from, to), areInitial));
    }
    return this.variable(name, from, to);
  };

  /** What is true of every execution. */
  close(size: number): void {
    const { kinds, isSequential } = this.events;
    const { circuit, base, same } = this;
    const implies = (causes: readonly Literal[], ...anyOf: Literal[]): void =>
      circuit.require([...causes.map(not), ...anyOf]);
    const is = (set: string, event: number): Literal => base(set, event, event);
    forEachTriple(size, (x, y, z) => {
      for (const name of ["po", "co", "loc", "int"])
        implies([base(name, x, y), base(name, y, z)], base(name, x, z));
      implies([base("rf", x, z), base("rf", y, z)], same(x, y));
      implies([base("rf", z, x), base("co", z, y)], base("fr", x, y), same(x, y));
      implies([base("rf", z, x), base("fr", x, y)], base("co", z, y));
      implies([base("fr", x, z), base("co", z, y)], base("fr", x, y), same(x, y));
      if (x === y) return;
      implies([same(x, y), same(y, z)], same(x, z));
      for (const name of ["loc", "int", "po", "co", "rf"]) {
        implies([same(x, y), base(name, x, z)], base(name, y, z));
        implies([same(x, y), base(name, z, x)], base(name, z, y));
      }
    });
    forEachTriple(size, (x, y, z) => {
      if (z > 0) return;
      const [isLocal, isInThread] = [base("loc", x, y), base("int", x, y)];
      const meanings: Record<string, Literal[]> = {
        po: [isInThread],
        int: [not(is("IW", x)), not(is("IW", y))],
        rf: [is("W", x), is("R", y), isLocal],
        co: [is("W", x), is("W", y), isLocal, not(is("IW", y))],
        fr: [is("R", x), is("W", y), isLocal, not(is("IW", y))],
        rmw: [is("R", x), not(is("W", x)), is("W", y), not(is("R", y)), isLocal, base("po", x, y)],
        ...Object.fromEntries(DEPENDENCIES.map((name) => [name, [isInThread]])),
      };
      for (const [name, effects] of Object.entries(meanings))
        for (const effect of effects) implies([base(name, x, y)], effect);
      for (const name of ["po", "co", "rf", "fr"]) implies([base(name, x, y), same(x, y)]);
      implies([is("W", x), is("W", y), isLocal], base("co", x, y), base("co", y, x), same(x, y));
      if (isSequential) implies([isInThread], base("po", x, y), base("po", y, x), same(x, y));
      if (x === y) implies([], ...[this.initialSets, ...kinds].map((kind) => this.isOfKind(x, kind)));
      for (const set of this.sets) implies([same(x, y), is(set, x)], is(set, y));
    });
  }
}
