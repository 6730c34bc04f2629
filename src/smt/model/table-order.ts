import {
  usesCondition,
  type CellCondition,
  type InstructionClass,
  type TableModel,
} from "../../models/table/table.js";
import { fenceOrders, isDirectional } from "../../program/instruction.js";
import { FALSE, not, TRUE, type Edge, type Literal } from "../circuit/circuit.js";
import type { Encoding } from "../program/encoding.js";
import type { PossibleEvent } from "../program/events.js";
import { union, type EventSet } from "../program/paths.js";

/** The rows and columns that an event belongs to, each with the condition under which it does. */
function classesOf({ instruction, executed, writes }: PossibleEvent): [InstructionClass, Literal][] {
  switch (instruction.kind) {
    case "load":
      return [["Ld", executed]];
    case "store":
      return [["St", executed]];
    case "fence":
      return instruction.fence === "Commit" || instruction.fence === "Reconcile"
        ? [[instruction.fence, executed]]
        : [];
    default:
      return [
        ["Ld", executed],
        ["St", writes],
      ];
  }
}

/** The paper's `order(X, Y)`, for `X` before `Y` in one thread. */
export function keptOrder(
  encoding: Encoding,
  table: TableModel,
): (x: PossibleEvent, y: PossibleEvent) => Literal {
  const { circuit, communication } = encoding;
  const { events } = encoding.unfolding;
  const dependsOn = usesCondition(table, "dependency") ? dependencyClosure(encoding) : [];
  const classes = events.map(classesOf);

  const holds = (
    condition: CellCondition,
    x: PossibleEvent,
    y: PossibleEvent,
    row: InstructionClass,
    column: InstructionClass,
  ): Literal => {
    if (condition === "same-address") return communication.sameAddress(x, y);
    if (condition === "dependency") return dependsOn[y.id]!.get(x.id) ?? FALSE;
    const covers = ({ instruction }: PossibleEvent): boolean =>
      instruction.kind === "fence" &&
      isDirectional(instruction.fence) &&
      fenceOrders(instruction.fence, row === "Ld" ? "r" : "w", column === "Ld" ? "r" : "w");
    return circuit.any(
      events
        .slice(x.id + 1, y.id)
        .filter(covers)
        .map(({ executed }) => executed),
    );
  };

  return (x, y) => {
    let kept = FALSE;
    for (const [row, inRow] of classes[x.id]!) {
      for (const [column, inColumn] of classes[y.id]!) {
        const cell = table.order[row][column];
        const met =
          cell === true ? TRUE : circuit.any(cell.map((condition) => holds(condition, x, y, row, column)));
        if (met !== FALSE) kept = circuit.or(kept, circuit.and(met, circuit.and(inRow, inColumn)));
      }
    }
    return kept;
  };
}

/** The pairs that Inst-Order keeps. With `all` false, it leaves out those that follow from other certain ones. */
export function keptEdges(encoding: Encoding, table: TableModel, all: boolean): Edge[] {
  const { circuit } = encoding;
  const { events } = encoding.unfolding;
  const order = keptOrder(encoding, table);
  const edges: Edge[][] = [];
  const certainlyAfter: Set<number>[] = [];
  for (const x of events.toReversed()) {
    const implied = (certainlyAfter[x.id] = new Set());
    const leaving: Edge[] = (edges[x.id] = []);
    for (let y = events[x.id + 1]; y?.thread === x.thread; y = events[y.id + 1]) {
      circuit.grow();
      const literal = implied.has(y.id) ? FALSE : order(x, y);
      if (literal !== FALSE) leaving.push({ from: x.id, to: y.id, literal });
      if (literal === TRUE && !all) for (const later of certainlyAfter[y.id]!.add(y.id)) implied.add(later);
    }
  }
  return edges.flat();
}

/** Address, data, control to a store, and a store to a later load of its address, closed transitively. */
function dependencyClosure({ circuit, communication, unfolding: { events } }: Encoding): EventSet[] {
  const closure: EventSet[] = [];
  for (const event of events) {
    const { address, data, control } = event.dependencies;
    const direct = [...address];
    for (const [source, literal] of [...data, ...control])
      direct.push([source, circuit.and(literal, event.writes)]);
    for (
      let earlier = events[event.id - 1];
      event.read && earlier?.thread === event.thread;
      earlier = events[earlier.id - 1]
    ) {
      if (earlier.written)
        direct.push([earlier.id, circuit.and(earlier.writes, communication.sameAddress(earlier, event))]);
    }
    let sources: EventSet = new Map();
    for (const [source, literal] of direct.filter(([, literal]) => literal !== FALSE)) {
      const through = new Map([[source, literal]]);
      for (const [further, reaches] of closure[source]!) through.set(further, circuit.and(reaches, literal));
      sources = union(circuit, sources, through);
    }
    closure.push(sources);
  }
  return closure;
}

function isEarlierInThread(store: PossibleEvent, load: PossibleEvent): boolean {
  return store.thread === load.thread && store.id < load.id;
}

/** Whether a source must be before its reader in memory order. Only a load may read ahead: an atomic acts on memory. */
export function sourceIsBefore(store: PossibleEvent, reader: PossibleEvent): Literal {
  return isEarlierInThread(store, reader) ? reader.writes : TRUE;
}

/**
 * The paper's two axioms. Ld-Val's "youngest store before the load, in memory order or program order" is spelt
 * out: the source is before the load in one of the two orders, and each store that overwrites it is in neither.
 */
export function requireMemoryOrder(encoding: Encoding, kept: readonly Edge[]): void {
  const { circuit, communication } = encoding;
  const { events } = encoding.unfolding;
  const sourceEdges = communication.loads.flatMap((load) =>
    communication.sources[load.id]!.flatMap(({ store, literal }) =>
      store
        ? { from: store.id, to: load.id, literal: circuit.and(literal, sourceIsBefore(store, load)) }
        : [],
    ),
  );
  const overwrites = communication.fromReadEdges();
  const isOwn = ({ from, to }: Edge): boolean => isEarlierInThread(events[to]!, events[from]!);
  circuit.requireOrdered("mo", [
    { heading: "Inst-Order: the pairs that the table keeps are in memory order (mo).", edges: kept },
    {
      heading: "The stores to one address are ordered one way or the other (co).",
      edges: communication.coherenceEdges(),
    },
    {
      heading: "Ld-Val: a source is before its load in memory order, unless it is in program order.",
      edges: sourceEdges,
    },
    {
      heading: "Ld-Val: a store that overwrites the source is after the load in memory order,",
      edges: overwrites.filter((edge) => !isOwn(edge)),
    },
  ]);
  circuit.comment(() => "and is not before it in program order.");
  for (const { literal } of overwrites.filter(isOwn)) circuit.require([not(literal)]);

  for (const store of communication.stores) {
    for (const [load, isLatest] of store.reservation) {
      circuit.comment(() => `No other thread's store comes between the source of e${load} and e${store.id}.`);
      for (const [other, overwritesSource] of communication.fromReads(events[load]!)) {
        if (events[other]!.thread === store.thread) continue;
        circuit.require([
          not(isLatest),
          not(overwritesSource),
          not(communication.coherence(other, store.id)),
        ]);
      }
    }
  }
}
