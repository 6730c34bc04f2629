import type { ValueReason } from "../execution/reason.js";
import { replay } from "../execution/replay.js";
import {
  observablesIn,
  observedValue,
  outcomeOf,
  type Observable,
  type Proposition,
} from "../program/condition.js";
import { targetOf } from "../program/instruction.js";
import type { Value } from "../program/value.js";
import { not, TRUE } from "./circuit.js";
import { decode } from "./decode.js";
import type { Encoding } from "./encoding.js";
import { minimalCore } from "./minimal-core.js";
import type { Solver } from "./solver.js";
import { hasValue } from "./symbolic-value.js";

const MOST_VALUES_SHOWN = 12;

function conjuncts(proposition: Proposition): Proposition[] {
  return proposition.kind === "and" ? proposition.operands.flatMap(conjuncts) : [proposition];
}

/** The reason, if no choice of sources gives the outcome even when the model asks nothing. */
export function explainByValues(encoding: Encoding, solver: Solver): ValueReason | undefined {
  const { program, circuit } = encoding;
  const all = [outcomeOf(program.condition), ...(program.filter ? [program.filter] : [])].flatMap(conjuncts);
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
  const [observable, ...others] = parts.flatMap(observablesIn);
  if (!observable || others.some(({ name }) => name !== observable.name)) return { kind: "value", parts };
  const values = possibleValues(encoding, solver, observable);
  return {
    kind: "value",
    parts,
    possible: values && { observable, values, load: loadThatSets(encoding, observable) },
  };
}

function possibleValues(encoding: Encoding, solver: Solver, observable: Observable): Value[] | undefined {
  const { circuit, program, bounds } = encoding;
  const values: Value[] = [];
  for (let isNew = TRUE; solver.check([not(encoding.unfolding.cut), isNew]);) {
    const { final } = replay(program, decode(encoding, solver).execution, bounds.unroll);
    const value = observedValue(observable, final(observable));
    if (values.push(value) > MOST_VALUES_SHOWN) return undefined;
    isNew = circuit.and(isNew, not(hasValue(circuit, encoding.finalValue(observable), value)));
  }
  return values;
}

function loadThatSets(
  { unfolding }: Encoding,
  observable: Observable,
): { thread: number; instruction: number } | undefined {
  if (observable.kind !== "register") return undefined;
  let term = unfolding.finalRegisters[observable.thread]!.get(observable.register)?.term;
  while (term?.kind === "extend") term = term.operand;
  const load = term?.kind === "read" ? unfolding.events[term.event]! : undefined;
  const isTarget = load && targetOf(load.instruction) === observable.register;
  return isTarget ? { thread: load.thread, instruction: load.pc } : undefined;
}
