import type { Execution } from "../../execution/execution.js";
import { siteKey } from "../../execution/reasons/candidate.js";
import type { CycleStep, Grounds, InstructionPair, KeptOrdering } from "../../execution/reasons/reason.js";
import { pairKey, TableCandidate } from "../../execution/reasons/table-candidate.js";
import { replay } from "../../execution/replay.js";
import type { TableModel } from "../../models/table/table.js";
import { FALSE, TRUE, type Edge, type Literal } from "../circuit/circuit.js";
import { decode } from "../program/decode.js";
import type { Encoding } from "../program/encoding.js";
import { solve, type Solver } from "../z3/solver.js";
import { keptEdges, keptOrder, requireMemoryOrder, sourceIsBefore } from "../model/table-order.js";
import type { PossibleEvent } from "../program/unfold.js";
import type { Z3 } from "../z3/z3.js";
import type { Cycles } from "./cover.js";
import { minimalCore } from "./minimal-core.js";

/** A pair that the table keeps. It counts only while its switch is assumed. */
interface Pair extends InstructionPair {
  readonly on: Literal;
}

const placeOf = ({ thread, pc }: PossibleEvent): InstructionPair["from"] => ({ thread, instruction: pc });

/** A minimal set of kept orderings that forbids the outcome, which the encoding must require. It may be empty. */
export function minimalOrderings(z3: Z3, encoding: Encoding, table: TableModel): Grounds<KeptOrdering> {
  const { circuit, program, bounds } = encoding;
  const { events } = encoding.unfolding;
  const pairs = new Map<string, Pair>();
  const edges = keptEdges(encoding, table, true).map((edge): Edge => {
    const ends = { from: placeOf(events[edge.from]!), to: placeOf(events[edge.to]!) };
    const pair = pairs.get(pairKey(ends)) ?? { ...ends, on: circuit.variable() };
    pairs.set(pairKey(ends), pair);
    return { ...edge, literal: circuit.and(edge.literal, pair.on) };
  });
  requireMemoryOrder(encoding, edges);
  const bySwitch = new Map([...pairs.values()].map((pair) => [pair.on, pair]));

  return solve(z3, circuit, (solver) => {
    const orderings = new Map<Literal, KeptOrdering>();
    const needs: Execution[] = [];
    // An execution that only one ordering forbids shows it to be needed, and often the rest of its cycle too.
    const noteNeeded = (_: Literal, core: readonly Literal[]): Literal[] => {
      const { execution } = decode(encoding, solver);
      needs.push(execution);
      return new TableCandidate(program, table, execution, replay(program, execution, bounds.unroll))
        .neededPairs(core.map((on) => bySwitch.get(on)!))
        .map((ordering) => {
          const { on } = pairs.get(pairKey(ordering))!;
          orderings.set(on, ordering);
          return on;
        });
    };
    const core = minimalCore(solver, [], directOrderings(solver, pairs), noteNeeded)!;
    return { grounds: core.sort((first, second) => first - second).map((on) => orderings.get(on)!), needs };
  });
}

/** A core of the orderings, in which one long ordering replaces two short ones wherever it will do. */
function directOrderings(solver: Solver, pairs: ReadonlyMap<string, Pair>): Literal[] {
  const switches = (chosen: Iterable<Pair>): Literal[] => Array.from(chosen, ({ on }) => on);
  if (solver.check(switches(pairs.values())))
    throw new Error("the outcome is forbidden, but not by the kept orderings");
  const used = new Set(solver.core(switches(pairs.values())));
  let core = [...pairs.values()].filter(({ on }) => used.has(on));
  const isAt = (end: Pair["from"], { thread, instruction }: Pair["from"]): boolean =>
    end.thread === thread && end.instruction === instruction;
  for (const { to: middle } of core) {
    const first = core.find(({ to }) => isAt(to, middle));
    const second = core.find(({ from }) => isAt(from, middle));
    const shortcut = first && second && pairs.get(pairKey({ from: first.from, to: second.to }));
    if (!shortcut) continue;
    const shorter = [...new Set([...core.filter((pair) => pair !== first && pair !== second), shortcut])];
    if (!solver.check(switches(shorter))) core = shorter;
  }
  return switches(core);
}

/** The cycles that the orderings, Ld-Val and atomicity forbid. */
export function tableCycles(
  encoding: Encoding,
  table: TableModel,
  orderings: readonly KeptOrdering[],
): Cycles {
  const { circuit, communication } = encoding;
  const { events } = encoding.unfolding;
  const order = keptOrder(encoding, table);
  const edge = ({ relation, keptBy }: CycleStep, from: number, to: number): Literal => {
    const [first, second] = [events[from]!, events[to]!];
    if (relation === "po") return from >= to ? FALSE : keptBy ? order(first, second) : TRUE;
    if (relation === "co") return communication.coherence(from, to);
    if (relation === "fr") return communication.fromReads(first).get(to) ?? FALSE;
    if (relation === "rf")
      return circuit.and(communication.readsFrom(from, to), sourceIsBefore(first, second));
    return first.reservation.get(to) ?? FALSE;
  };
  return {
    sites: events.map((event) => siteKey(placeOf(event))),
    wishes: [],
    find: (execution, run) =>
      new TableCandidate(encoding.program, table, execution, run).violation(orderings),
    edge,
    axiomHolds: () => FALSE,
  };
}
