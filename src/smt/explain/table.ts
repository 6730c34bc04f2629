import type { Execution } from "../../execution/execution.js";
import { siteKey } from "../../execution/reasons/candidate.js";
import type { CycleStep, Grounds, InstructionPair, KeptOrdering } from "../../execution/reasons/reason.js";
import { pairKey, TableCandidate } from "../../execution/reasons/table-candidate.js";
import { replay } from "../../execution/replay.js";
import type { TableModel } from "../../models/table/table.js";
import { FALSE, TRUE, type Edge, type Literal } from "../circuit/circuit.js";
import { decode, decodeInMemoryOrder } from "../program/decode.js";
import type { Encoding } from "../program/encoding.js";
import { placeOf } from "../program/events.js";
import { solve, type Solver } from "../z3/solver.js";
import { keptEdges, keptOrder, requireMemoryOrder, sourceIsBefore } from "../model/table-order.js";
import { withEverySource } from "../program/unobserved.js";
import type { Z3 } from "../z3/z3.js";
import { MOST_STEPS } from "./budget.js";
import type { Cycles } from "./cover.js";
import { minimalCore } from "./minimal-core.js";

/** A pair that the table keeps. It counts only while its switch is assumed. */
interface Pair extends InstructionPair {
  readonly on: Literal;
}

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
      const execution = decodeInMemoryOrder(encoding, edges, solver);
      needs.push(execution);
      return new TableCandidate(program, table, execution, replay(program, execution, bounds.unroll))
        .neededPairs(core.map((on) => bySwitch.get(on)!))
        .map((ordering) => {
          const { on } = pairs.get(pairKey(ordering))!;
          orderings.set(on, ordering);
          return on;
        });
    };
    const core = solver.within(MOST_STEPS.grounds, () =>
      minimalCore(solver, [], directOrderings(solver, pairs, program.threads.length), noteNeeded)!,
    );
    if (!core) return { needs: [] };
    return { grounds: core.sort((first, second) => first - second).map((on) => orderings.get(on)!), needs };
  });
}

/** A core of the orderings, in which one long ordering replaces two short ones wherever it will do. */
function directOrderings(solver: Solver, pairs: ReadonlyMap<string, Pair>, threads: number): Literal[] {
  const switches = (chosen: Iterable<Pair>): Literal[] => Array.from(chosen, ({ on }) => on);
  solver.settleDoubts();
  solver.settleDoubts(switches(pairs.values()));
  if (solver.check(switches(pairs.values())))
    throw new Error("the outcome is forbidden, but not by the kept orderings");
  const used = new Set(solver.core(switches(pairs.values())));
  // By thread, since a shortcut stays within one.
  const core = Array.from({ length: threads }, (): Pair[] => []);
  for (const pair of pairs.values()) if (used.has(pair.on)) core[pair.from.thread]!.push(pair);
  for (const { to: middle } of core.flat()) {
    const own = core[middle.thread]!;
    const first = own.find(({ to }) => to.instruction === middle.instruction);
    const second = own.find(({ from }) => from.instruction === middle.instruction);
    const shortcut = first && second && pairs.get(pairKey({ from: first.from, to: second.to }));
    if (!shortcut) continue;
    const shorter = [...new Set([...own.filter((pair) => pair !== first && pair !== second), shortcut])];
    if (!solver.check(switches(core.with(middle.thread, shorter).flat()))) core[middle.thread] = shorter;
  }
  return switches(core.flat());
}

/** The cycles that the orderings, Ld-Val and atomicity forbid. */
export function tableCycles(
  encoding: Encoding,
  table: TableModel,
  orderings: readonly KeptOrdering[] | undefined,
): Cycles {
  const { circuit, communication, program, bounds } = encoding;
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
    find: (assignment) => {
      // A cycle must not pass through a source that the solver has not chosen.
      const chosen = decode(encoding, assignment).execution;
      const execution = withEverySource(program, chosen);
      const run = replay(program, execution, bounds.unroll);
      const cycle = new TableCandidate(program, table, chosen, run).violation(orderings);
      return cycle && { ...cycle, execution };
    },
    edge,
    axiomHolds: () => FALSE,
  };
}
