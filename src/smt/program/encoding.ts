import type { Guarantees } from "../../models/guarantees.js";
import { asOperation, type Observable, type Proposition } from "../../program/condition.js";
import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { cached } from "../../text/cached.js";
import type { Deadline } from "../../text/deadline.js";
import { Circuit, not, TRUE, type Literal } from "../circuit/circuit.js";
import { chooseSources, Communication } from "./communication.js";
import { stateTotals } from "./counters.js";
import { analyseReads } from "./domains.js";
import type { PossibleEvent } from "./events.js";
import { someMixedSize } from "./mixed-size.js";
import { apply, certain, equal, extendValue, hasValue, merge, type SymbolicValue } from "./symbolic-value.js";
import { TermValues } from "./term-values.js";
import { Unfolding } from "./unfold.js";
import { unobservedLoads } from "./unobserved.js";

export interface Bounds {
  /** How often a backward jump to one label may be taken. */
  readonly unroll: number;
  readonly deadline: Deadline;
}

/** The executions of a program, before any model has had its say. */
export class Encoding {
  readonly circuit: Circuit;
  readonly unfolding: Unfolding;
  /** The loads that get a source only once there is an execution. */
  readonly unsourced: ReadonlySet<PossibleEvent>;
  readonly values: TermValues;
  readonly communication: Communication;
  private readonly finals = new Map<string, SymbolicValue>();
  private readonly finalCells = new Map<Value, SymbolicValue>();

  constructor(
    readonly program: Program,
    guarantees: Guarantees,
    readonly bounds: Bounds,
  ) {
    const circuit = (this.circuit = new Circuit(bounds.deadline));
    circuit.comment(() => this.legend());
    const unfolding = (this.unfolding = new Unfolding(circuit, program, bounds.unroll));
    this.unsourced = guarantees.loadsAreFree ? unobservedLoads(unfolding) : new Set();
    const readable = analyseReads(unfolding, this.unsourced, guarantees, bounds.deadline);
    const sources = chooseSources(circuit, unfolding, this.unsourced, readable);
    this.values = new TermValues(circuit, unfolding, readable, sources);
    this.communication = new Communication(
      circuit,
      unfolding,
      sources,
      this.values.of,
      guarantees.storesInOrder,
    );
    stateTotals(this);
  }

  /** The execution does something that has no meaning here, so the test must be refused. */
  refusal(): Literal {
    return this.circuit.or(this.values.someFails(), someMixedSize(this.circuit, this.unfolding, this.values));
  }

  /** The final state passes the filter, if there is one. */
  passes(): Literal {
    return this.program.filter ? this.holds(this.program.filter) : TRUE;
  }

  /** Every thread runs to its end, and the final state passes the filter. */
  counts(): Literal {
    return this.circuit.and(not(this.unfolding.cut), this.passes());
  }

  holds(proposition: Proposition): Literal {
    const { circuit } = this;
    const valueOf = (side: Value | Observable): SymbolicValue =>
      typeof side === "bigint" ? certain(side) : this.finalValue(side);
    switch (proposition.kind) {
      case "equals": {
        const { left, right } = proposition;
        const value = this.finalValue(left);
        return typeof right === "bigint"
          ? hasValue(circuit, value, right)
          : equal(circuit, value, this.finalValue(right));
      }
      case "inequality": {
        const { operator, operands } = asOperation(proposition);
        const { value, fails } = apply(circuit, operator, valueOf(operands[0]), valueOf(operands[1]));
        return circuit.and(not(fails), hasValue(circuit, value, 1n));
      }
      case "not":
        return not(this.holds(proposition.operand));
      case "and":
        return circuit.all(proposition.operands.map((operand) => this.holds(operand)));
      case "or":
        return circuit.any(proposition.operands.map((operand) => this.holds(operand)));
    }
  }

  /** As read through the observable's type. */
  finalValue(observable: Observable): SymbolicValue {
    return cached(this.finals, observable.name, () => {
      const raw = this.rawFinalValue(observable);
      const { width = 8, signed = true } = observable.type ?? {};
      if (width === 8) return raw;
      const { value, fails } = extendValue(this.circuit, raw, width, signed);
      return merge(this.circuit, [
        [not(fails), value],
        [fails, raw],
      ]);
    });
  }

  private rawFinalValue(observable: Observable): SymbolicValue {
    if (observable.kind === "memory") return this.finalCell(observable.address);
    const content = this.unfolding.finalRegisters[observable.thread]!.get(observable.register);
    return content ? this.values.of(content.term) : certain(0n);
  }

  finalCell(address: Value): SymbolicValue {
    return cached(this.finalCells, address, () => {
      const { last, unwritten } = this.communication.lastWritersOf(address);
      return merge(this.circuit, [
        ...last.map(([isLast, store]) => [isLast, this.values.of(store.written!)] as const),
        [unwritten, certain(this.program.memory.get(address) ?? 0n)],
      ]);
    });
  }

  private legend(): string {
    const events = this.unfolding.events.map(({ id, thread, instruction }) => {
      const fence =
        instruction.kind === "fence" && instruction.fence !== instruction.origin.text
          ? ` (${instruction.fence})`
          : "";
      return `  e${id}  P${this.program.threads[thread]!.number}  ${instruction.origin.text}${fence}`;
    });
    const unsourced = Array.from(this.unsourced, ({ id }) => `e${id}`).join(", ");
    const note = unsourced ? [`These loads need no source, since nothing turns on it: ${unsourced}.`] : [];
    return ["Events:", ...events, ...note].join("\n");
  }
}
