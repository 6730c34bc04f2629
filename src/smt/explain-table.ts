import { shortestCycle, topologicalOrder, type Link } from "../execution/graph.js";
import { communicationLinks } from "../execution/order-links.js";
import type { CycleStep, KeptOrdering, Reason } from "../execution/reason.js";
import { replay } from "../execution/replay.js";
import { orderFunction } from "../execution/table-axioms.js";
import type { TableModel } from "../models/table.js";
import { outcomeOf } from "../program/condition.js";
import type { Instruction } from "../program/instruction.js";
import type { Edge, Literal } from "./circuit.js";
import { decode, presentEdges, type Decoded } from "./decode.js";
import type { Encoding } from "./encoding.js";
import { coverWithCycles, type FoundCycle } from "./explain-cycles.js";
import { minimalCore } from "./minimal-core.js";
import { solve, type Solver } from "./solver.js";
import { keptEdges, requireMemoryOrder } from "./table-order.js";
import type { Z3 } from "./z3.js";

/** A kept pair of instructions, in every iteration of a loop. It counts only while its switch is assumed. */
interface Pair {
  readonly on: Literal;
  readonly from: Instruction;
  readonly to: Instruction;
  readonly edges: (Edge & { readonly on: Literal })[];
}

function keptPairs(encoding: Encoding, table: TableModel): Pair[] {
  const { events } = encoding.unfolding;
  const pairs = new Map<string, Pair>();
  for (const edge of keptEdges(encoding, table, true)) {
    const [from, to] = [events[edge.from]!, events[edge.to]!];
    const key = `${from.thread} ${from.pc} ${to.pc}`;
    const pair = pairs.get(key) ?? {
      on: encoding.circuit.variable(),
      from: from.instruction,
      to: to.instruction,
      edges: [],
    };
    pair.edges.push({ ...edge, on: pair.on });
    pairs.set(key, pair);
  }
  return [...pairs.values()];
}

/** Finds a minimal set of kept orderings that forbids the outcome. Nothing if Ld-Val forbids it by itself. */
export function explainByOrderings(z3: Z3, encoding: Encoding, table: TableModel): Reason | undefined {
  const { circuit, program } = encoding;
  const pairs = keptPairs(encoding, table);
  const bySwitch = new Map(pairs.map((pair) => [pair.on, pair]));
  const edgesOf = (switches: readonly Literal[]): Pair["edges"] =>
    switches.flatMap((on) => bySwitch.get(on)!.edges);
  requireMemoryOrder(
    encoding,
    edgesOf([...bySwitch.keys()]).map((edge) => ({ ...edge, literal: circuit.and(edge.literal, edge.on) })),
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
      const fitsWithout = (on: Literal): boolean =>
        topologicalOrder(
          execution.events.length,
          others.concat(kept.filter(({ edge }) => edge.on !== on)),
        ) !== undefined;
      const needed = kept.filter(({ edge }) => fitsWithout(edge.on));
      for (const { from, to, edge } of needed) {
        orderings.set(edge.on, {
          from: execution.events[from]!,
          to: execution.events[to]!,
          keptBy: order(from, to)!,
        });
      }
      return needed.map(({ edge }) => edge.on);
    };
    const direct = directOrderings(solver, pairs).map(({ on }) => on);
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
function directOrderings(solver: Solver, pairs: readonly Pair[]): Pair[] {
  const switches = (chosen: readonly Pair[]): Literal[] => chosen.map(({ on }) => on);
  if (solver.check(switches(pairs)))
    throw new Error("the outcome is forbidden, but not by the kept orderings");
  const used = new Set(solver.core(switches(pairs)));
  let core = pairs.filter(({ on }) => used.has(on));
  for (const middle of new Set(core.map(({ to }) => to))) {
    const first = core.find(({ to }) => to === middle);
    const second = core.find(({ from }) => from === middle);
    const shortcut = first && second && pairs.find(({ from, to }) => from === first.from && to === second.to);
    if (!shortcut) continue;
    const shorter = [...new Set([...core.filter((pair) => pair !== first && pair !== second), shortcut])];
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
