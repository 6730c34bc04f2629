import { shortestCycle, topologicalOrder, type Link } from "../execution/graph.js";
import { communicationLinks } from "../execution/order-links.js";
import type { CycleStep, KeptOrdering, Reason } from "../execution/reason.js";
import { replay } from "../execution/replay.js";
import { orderFunction } from "../execution/table-axioms.js";
import type { TableModel } from "../models/table.js";
import { outcomeOf } from "../program/condition.js";
import type { Edge, Literal } from "./circuit.js";
import { decode, presentEdges, type Decoded } from "./decode.js";
import type { Encoding } from "./encoding.js";
import { coverWithCycles, type FoundCycle } from "./explain-cycles.js";
import { minimalCore } from "./minimal-core.js";
import { solve, type Solver } from "./solver.js";
import { keptEdges, requireMemoryOrder } from "./table-order.js";
import type { Z3 } from "./z3.js";

/** A kept pair that counts only while its switch is assumed. */
interface Switched extends Edge {
  readonly on: Literal;
}

/** Finds a minimal set of kept orderings that forbids the outcome. Nothing if Ld-Val forbids it by itself. */
export function explainByOrderings(z3: Z3, encoding: Encoding, table: TableModel): Reason | undefined {
  const { circuit, program } = encoding;
  const edges = keptEdges(encoding, table, true).map((edge): Switched => ({
    ...edge,
    on: circuit.variable(),
  }));
  const bySwitch = new Map(edges.map((edge) => [edge.on, edge]));
  const edgesOf = (switches: readonly Literal[]): Switched[] => switches.map((on) => bySwitch.get(on)!);
  requireMemoryOrder(
    encoding,
    edges.map((edge) => ({ ...edge, literal: circuit.and(edge.literal, edge.on) })),
  );
  circuit.require([encoding.counts()]);
  circuit.require([encoding.holds(outcomeOf(program.condition))]);

  return solve(z3, circuit, (solver) => {
    const orderings = new Map<Literal, KeptOrdering>();
    // An execution that only one ordering forbids shows it to be needed, and often the rest of its cycle too.
    const noteNeeded = (_: Literal, core: readonly Literal[]): Literal[] => {
      const decoded = decode(encoding, solver);
      const { execution } = decoded;
      const order = orderIn(encoding, table, decoded);
      const kept = presentEdges(edgesOf(core), decoded, solver);
      const others: Link[] = communicationLinks(execution, false);
      const needed = kept.filter((link) =>
        topologicalOrder(execution.events.length, others.concat(kept.filter((other) => other !== link))),
      );
      for (const { from, to, edge } of needed) {
        orderings.set(edge.on, {
          from: execution.events[from]!,
          to: execution.events[to]!,
          keptBy: order(from, to)!,
        });
      }
      return needed.map(({ edge }) => edge.on);
    };
    const direct = directOrderings(solver, edges).map(({ on }) => on);
    const core = minimalCore(solver, [], direct, noteNeeded)!.sort((first, second) => first - second);
    if (core.length === 0) return undefined;

    // Orderings within one address are taken as read, where that leaves a cycle to show: they only split cases.
    const within = core.filter(
      (on) =>
        orderings.get(on)!.from.address === orderings.get(on)!.to.address &&
        orderings.get(on)!.from.address !== undefined,
    );
    const stores = within.filter(
      (on) => orderings.get(on)!.keptBy.row === "St" && orderings.get(on)!.keptBy.column === "St",
    );
    const background = [within, stores].find(({ length }) => length < core.length) ?? [];
    const cycles = coverWithCycles(encoding, solver, background, (decoded) => {
      const order = orderIn(encoding, table, decoded);
      const kept = presentEdges(edgesOf(core), decoded, solver);
      const steps = kept.map(({ from, to, edge }) => ({
        from,
        to,
        relation: "po",
        keptBy: order(from, to),
        literal: edge.literal,
      }));
      return cycleAmong(encoding, decoded, "Inst-Order", steps);
    });
    return { kind: "orderings", orderings: core.map((on) => orderings.get(on)!), ...cycles };
  });
}

/** For an outcome that needs no kept ordering to be forbidden. The encoding has no memory order in it. */
export function explainByLdVal(encoding: Encoding, solver: Solver): Reason {
  const { program, bounds, unfolding } = encoding;
  const question = [encoding.counts(), encoding.holds(outcomeOf(program.condition))];
  const cycles = coverWithCycles(encoding, solver, question, (decoded) => {
    const { execution, possibleIds } = decoded;
    const { events } = execution;
    const links = communicationLinks(execution, true);
    const ownStores = links
      .filter(
        ({ from, to, relation }) =>
          relation === "fr" && to < from && events[to]!.thread === events[from]!.thread,
      )
      .map(({ from, to }) => ({
        from: to,
        to: from,
        relation: "po",
        literal: unfolding.events[possibleIds[to]!]!.executed,
      }));
    if (ownStores.length > 0 || !topologicalOrder(events.length, links)) {
      return cycleAmong(encoding, decoded, "Ld-Val", ownStores.slice(0, 1));
    }
    for (const [store, load] of replay(program, execution, bounds.unroll).reservations) {
      const intruder = links.find(
        ({ from, to, relation }) =>
          from === load &&
          relation === "fr" &&
          events[to]!.thread !== events[load]!.thread &&
          links.some((link) => link.from === to && link.to === store && link.relation === "co"),
      );
      if (!intruder) continue;
      const paired = unfolding.events[possibleIds[store]!]!.reservation.get(possibleIds[load]!)!;
      const steps = [
        intruder,
        { from: intruder.to, to: store, relation: "co" },
        { from: store, to: load, relation: "reservation", literal: paired },
      ];
      return withLiterals(encoding, decoded, "atomicity", steps);
    }
    throw new Error("an execution with a forbidden outcome breaks no axiom");
  });
  return { kind: "orderings", orderings: [], ...cycles };
}

function orderIn(
  { program, bounds }: Encoding,
  table: TableModel,
  { execution }: Decoded,
): ReturnType<typeof orderFunction> {
  return orderFunction(program, table, execution, replay(program, execution, bounds.unroll));
}

/** A core of the orderings, in which one long ordering replaces two short ones wherever it will do. */
function directOrderings(solver: Solver, edges: readonly Switched[]): Switched[] {
  const switches = (chosen: readonly Switched[]): Literal[] => chosen.map(({ on }) => on);
  if (solver.check(switches(edges)))
    throw new Error("the outcome is forbidden, but not by the kept orderings");
  const used = new Set(solver.core(switches(edges)));
  let core = edges.filter(({ on }) => used.has(on));
  const between = new Map(edges.map((edge) => [`${edge.from} ${edge.to}`, edge]));
  for (const middle of new Set(core.map(({ to }) => to).sort((first, second) => first - second))) {
    const first = core.find(({ to }) => to === middle);
    const second = core.find(({ from }) => from === middle);
    const shortcut = first && second && between.get(`${first.from} ${second.to}`);
    if (!shortcut) continue;
    const shorter = [...new Set([...core.filter((edge) => edge !== first && edge !== second), shortcut])];
    if (!solver.check(switches(shorter))) core = shorter;
  }
  return core;
}

type Step = CycleStep & Link & { readonly literal?: Literal };

function cycleAmong(
  encoding: Encoding,
  decoded: Decoded,
  axiom: string,
  inThread: readonly Step[],
): FoundCycle {
  const { execution } = decoded;
  const steps = shortestCycle<Step>(execution.events.length, [
    ...inThread,
    ...communicationLinks(execution, true),
  ]);
  if (!steps) throw new Error("an execution with a forbidden outcome has no cycle");
  return withLiterals(encoding, decoded, axiom, steps);
}

function withLiterals(
  encoding: Encoding,
  { execution, possibleIds }: Decoded,
  axiom: string,
  steps: readonly Step[],
): FoundCycle {
  const { communication, unfolding } = encoding;
  const literals = steps.map((step) => {
    const [from, to] = [possibleIds[step.from]!, possibleIds[step.to]!];
    if (step.literal !== undefined) return step.literal;
    if (step.relation === "co") return communication.coherence(from, to);
    if (step.relation === "fr") return communication.fromReads(unfolding.events[from]!).get(to)!;
    // Within a thread, reading from a store orders the two only if the reader is an atomic.
    const isOwn = from < to && execution.events[step.from]!.thread === execution.events[step.to]!.thread;
    const source = communication.readsFrom(from, to);
    return isOwn ? encoding.circuit.and(source, unfolding.events[to]!.writes) : source;
  });
  return {
    cycle: {
      execution,
      axiom,
      steps: steps.map(({ from, to, relation, keptBy }) => ({ from, to, relation, keptBy })),
    },
    literals,
  };
}
