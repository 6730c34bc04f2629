import { InputError } from "../../text/errors.js";
import type { Labelled } from "../logic/script.js";
import { bind, type Bindings, type State } from "../logic/state.js";
import {
  not,
  quantified,
  sortOfVariable,
  type Block,
  type Fact,
  type Hint,
  type Term,
} from "../logic/syntax.js";

const ORIGINS: Readonly<Partial<Record<Fact["kind"], string>>> = { assume: "given", least: "by finiteness," };

function labelOf({ kind, name, says }: Fact): string {
  return `${ORIGINS[kind] ?? kind} ${name}: ${says}`;
}

export function instanceOf(state: State, fact: Fact, args: readonly Term[]): Labelled {
  return { label: labelOf(fact), formula: state.read(fact.formula, bind(fact, args)) };
}

export function guardOf({ name, body: [first, ...rest] }: Block): Term {
  if (first?.kind !== "require" || rest.some(({ kind }) => kind === "require"))
    throw new InputError(`action ${name} must start with its only "require"`);
  return first.condition;
}

const isByInstance = (fact: Fact): boolean => fact.parameters.length > 0 || fact.kind === "least";

/**
 * Facts that hold in a state. One that says "for every event there is another" can keep Z3 making new events for ever,
 * so it has parameters, and Z3 is given only the instances that the proof asks for.
 */
export class Knowledge {
  constructor(
    private readonly state: State,
    private readonly facts: readonly Fact[],
  ) {}

  general(): Labelled[] {
    return this.facts.filter((fact) => !isByInstance(fact)).map((fact) => instanceOf(this.state, fact, []));
  }

  /** The facts with parameters, for all their values. A finite state must meet these too, to be worth showing. */
  withheld(): Labelled[] {
    return this.facts
      .filter((fact) => isByInstance(fact) && fact.kind !== "least")
      .map((fact) => ({
        label: labelOf(fact),
        formula: this.state.read(quantified("forall", fact.parameters, fact.formula)),
      }));
  }

  /** What bears on a goal with parameters: the facts that take the same arguments. */
  about(goal: Fact, args: readonly Term[]): Labelled[] {
    const sorts = ({ parameters }: Fact): string => parameters.map(sortOfVariable).join();
    return this.facts
      .filter((fact) => args.length > 0 && fact.kind !== "least" && sorts(fact) === sorts(goal))
      .map((fact) => instanceOf(this.state, fact, args));
  }

  /** What the hints give. An action that is tried is supposed not to apply. */
  following(hints: readonly Hint[], parameters: Bindings): Labelled[] {
    const { state } = this;
    const bindings = new Map(parameters);
    const takenFirst = hints.toSorted((a, b) => Number(b.kind === "take") - Number(a.kind === "take"));
    return takenFirst.map((hint) => {
      const args = hint.args.map((arg) => state.read(arg, bindings));
      if (hint.kind === "try") {
        const action = state.theory.block("action", hint.name);
        if (!action) throw new InputError(`unknown action ${hint.name}`, hint.place);
        const formula = state.read(not(guardOf(action)), bind(action, args));
        return { label: `action ${hint.name} does not apply`, formula };
      }
      const fact = this.facts.find((fact) => isByInstance(fact) && fact.name === hint.name);
      if (!fact) throw new InputError(`${hint.name} is no fact with parameters`, hint.place);
      if (hint.kind !== "take") return instanceOf(state, fact, args);
      if (bindings.has(hint.variable)) throw new InputError(`${hint.variable} is in use`, hint.place);
      bindings.set(hint.variable, state.signature.arbitrary("the", hint.variable));
      return this.witnessed(fact, args, bindings.get(hint.variable)!);
    });
  }

  /** From `A -> exists X: B(X)`, that `A -> B(witness)`, for a constant of which nothing else is known. */
  private witnessed(fact: Fact, args: readonly Term[], witness: Term): Labelled {
    const { formula } = fact;
    const [premise, claim] = formula.kind === "operator" && formula.operator === "->" ? formula.operands : [];
    if (formula.kind !== "operator" || claim?.kind !== "exists" || claim.variables.length !== 1)
      throw new InputError(`${fact.name} does not say that an event exists`);
    const bindings = bind(fact, args);
    const operands = [
      this.state.read(premise!, bindings),
      this.state.read(claim.body, new Map([...bindings, [claim.variables[0]!, witness]])),
    ];
    return { label: labelOf(fact), formula: { ...formula, operands } };
  }
}
