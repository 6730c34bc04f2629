import type { HopelessStore, ValueReason } from "../../execution/reasons/reason.js";
import { replay } from "../../execution/replay.js";
import {
  observablesIn,
  observedValue,
  outcomeOf,
  type Observable,
  type Proposition,
} from "../../program/condition.js";
import type { CodePlace } from "../../program/ending.js";
import { targetOf } from "../../program/instruction.js";
import type { Value } from "../../program/value.js";
import { FALSE, not, TRUE, type Literal } from "../circuit/circuit.js";
import { decode } from "../program/decode.js";
import type { Encoding } from "../program/encoding.js";
import { placeOf, type PossibleEvent } from "../program/events.js";
import { minimalCore } from "./minimal-core.js";
import type { Solver } from "../z3/solver.js";
import { hasValue } from "../program/symbolic-value.js";
import { withEverySource } from "../program/unobserved.js";

const MOST_VALUES_SHOWN = 12;

function conjuncts(proposition: Proposition): Proposition[] {
  return proposition.kind === "and" ? proposition.operands.flatMap(conjuncts) : [proposition];
}

/** The reason, if no choice of sources gives the outcome even when the model asks nothing. */
export function explainByValues(encoding: Encoding, solver: Solver): ValueReason | undefined {
  const { program, circuit } = encoding;
  const ofFilter = program.filter ? conjuncts(program.filter) : [];
  const all = [...conjuncts(outcomeOf(program.condition)), ...ofFilter];
  const switches = new Map(
    all.map((part) => {
      const literal = circuit.variable();
      circuit.require([not(literal), encoding.holds(part)]);
      return [literal, part];
    }),
  );
  const core = minimalCore(solver, [not(encoding.unfolding.cut)], [...switches.keys()]);
  if (!core) return undefined;
  const parts = core.map((literal) => switches.get(literal)!);
  const usesFilter = parts.some((part) => ofFilter.includes(part));
  const reason = { kind: "value", parts, usesFilter, hopeless: hopelessStores(encoding, solver) } as const;
  const [observable, ...others] = parts.flatMap(observablesIn);
  if (!observable || others.some(({ name }) => name !== observable.name)) return reason;
  const values = possibleValues(encoding, solver, observable);
  return { ...reason, possible: values && { observable, values, load: loadThatSets(encoding, observable) } };
}

/** The store-conditionals that some run attempts, and that none lets succeed. */
function hopelessStores({ circuit, unfolding }: Encoding, solver: Solver): HopelessStore[] {
  const stores = unfolding.events.filter(({ instruction }) => instruction.kind === "storeConditional");
  return stores.flatMap((store): HopelessStore[] => {
    const { thread, pc } = store;
    const copies = stores.filter((other) => other.thread === thread && other.pc === pc);
    if (copies[0] !== store || solver.check([circuit.any(copies.map(({ executed }) => executed))])) return [];
    const isAttempted = ({ executed }: PossibleEvent): Literal =>
      unfolding.attempts[thread]!.find(({ reached, fails }) => circuit.and(reached, not(fails)) === executed)
        ?.reached ?? FALSE;
    const isReserved = (copy: PossibleEvent): Literal =>
      circuit.and(isAttempted(copy), circuit.any([...copy.reservation.values()]));
    if (!solver.check([circuit.any(copies.map(isAttempted))])) return [];
    const cause = solver.check([circuit.any(copies.map(isReserved))]) ? "another-address" : "no-reservation";
    return [{ ...placeOf(store), cause }];
  });
}

function possibleValues(encoding: Encoding, solver: Solver, observable: Observable): Value[] | undefined {
  const { circuit, program, bounds } = encoding;
  const values: Value[] = [];
  for (let isNew = TRUE; solver.check([not(encoding.unfolding.cut), isNew]);) {
    const { final } = replay(
      program,
      withEverySource(program, decode(encoding, solver).execution),
      bounds.unroll,
    );
    const value = observedValue(observable, final(observable));
    if (values.push(value) > MOST_VALUES_SHOWN) return undefined;
    isNew = circuit.and(isNew, not(hasValue(circuit, encoding.finalValue(observable), value)));
  }
  return values;
}

function loadThatSets({ unfolding }: Encoding, observable: Observable): CodePlace | undefined {
  if (observable.kind !== "register") return undefined;
  let term = unfolding.finalRegisters[observable.thread]!.get(observable.register)?.term;
  while (term?.kind === "extend") term = term.operand;
  const load = term?.kind === "read" ? unfolding.events[term.event]! : undefined;
  const isTarget = load && targetOf(load.instruction) === observable.register;
  return isTarget ? placeOf(load) : undefined;
}
