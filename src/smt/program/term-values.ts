import { reachable } from "../../program/loops/shape.js";
import { constantsIn, outcomeOf } from "../../program/condition.js";
import { locationOf, type Value } from "../../program/value.js";
import { FALSE, not, type Circuit, type Literal } from "../circuit/circuit.js";
import { readsOnlyConstants, type Source } from "./communication.js";
import type { Readable } from "./domains.js";
import type { PossibleEvent } from "./events.js";
import {
  apply,
  certain,
  extendValue,
  hasValue,
  merge,
  type Computed,
  type SymbolicValue,
} from "./symbolic-value.js";
import { constantOf, operandsOf, type Term } from "./terms.js";
import type { Unfolding } from "./unfold.js";

/** The value of every term, and of every branch condition. */
export class TermValues {
  private readonly computed: Computed[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly unfolding: Unfolding,
    private readonly readable: readonly Readable[],
    private readonly sources: readonly (readonly Source[])[],
  ) {
    circuit.comment(() => "Values and branches.");
    const { terms, conditions } = unfolding.expressions;
    for (const term of terms.all) this.computed.push(this.compute(term));
    for (const { literal, term } of conditions.all) {
      circuit.requireEqual(literal, not(hasValue(circuit, this.of(term), 0n)));
    }
  }

  readonly of = (term: Term): SymbolicValue => this.computed[term.id]!.value;

  /** Some executed instruction has no defined result. */
  someFails(): Literal {
    const { circuit } = this;
    const { computations } = this.unfolding.expressions;
    return circuit.any(
      computations.map(({ guard, term }) => circuit.and(guard, this.computed[term.id]!.fails)),
    );
  }

  private compute(term: Term): Computed {
    const { circuit, of } = this;
    switch (term.kind) {
      case "constant":
        return { value: certain(term.value), fails: FALSE };
      case "read":
        return { value: this.valueRead(this.unfolding.events[term.event]!), fails: FALSE };
      case "binary":
        return apply(circuit, term.operator, of(term.left), of(term.right));
      case "extend":
        return extendValue(circuit, of(term.operand), term.width, term.signed);
      case "choice": {
        const value = merge(circuit, [
          [term.condition, of(term.then)],
          [not(term.condition), of(term.otherwise)],
        ]);
        return { value, fails: FALSE };
      }
    }
  }

  private valueRead(load: PossibleEvent): SymbolicValue {
    const { circuit } = this;
    const sources = this.sources[load.id]!;
    if (readsOnlyConstants(load, sources)) {
      const supplied = (store: PossibleEvent | null): Value =>
        store
          ? constantOf(store.written!)!
          : (this.unfolding.program.memory.get(constantOf(load.address!)!) ?? 0n);
      return merge(
        circuit,
        sources.map(({ store, literal }) => [literal, certain(supplied(store))]),
      );
    }
    const { values } = this.readable[load.id]!;
    if (!values) {
      const locations = new Map(
        this.pointedTo().map((location) => [location, circuit.variable(`read_e${load.id}_in_${location}`)]),
      );
      circuit.requireAtMostOne([...locations.values()]);
      return { bits: { kind: "variable", name: `read_e${load.id}` }, locations };
    }
    if (values.size === 1) return certain([...values.keys()][0]!);
    const name = (value: Value): string => `read_e${load.id}_is_${value}`;
    const cases = new Map(Array.from(values.keys(), (value) => [value, circuit.variable(name(value))]));
    circuit.require([not(load.executed), ...cases.values()]);
    circuit.requireAtMostOne([...cases.values()]);
    return cases;
  }

  /** The locations whose address may be in memory, or that the test asks about as a value. */
  private pointedTo(): number[] {
    const { program, events } = this.unfolding;
    const stored = reachable(
      events.flatMap(({ written }) => written ?? []),
      operandsOf,
    );
    const values = [
      ...program.memory.values(),
      ...[...stored].flatMap((term) => constantOf(term) ?? []),
      ...constantsIn(outcomeOf(program.condition)),
    ];
    return [...new Set(values.map(locationOf))].filter((location) => location >= 0);
  }
}
