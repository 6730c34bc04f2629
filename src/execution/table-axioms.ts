import {
  usesCondition,
  type CellCondition,
  type InstructionClass,
  type TableModel,
} from "../models/table/table.js";
import { fenceOrders, isDirectional } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { dependenciesOf } from "./dependencies.js";
import type { Execution } from "./execution.js";
import { InvalidExecution, type Replay } from "./replay.js";

/** The cell of the table that keeps a pair in order, and the condition in it that holds, if it needs one. */
export interface KeptBy {
  readonly row: InstructionClass;
  readonly column: InstructionClass;
  readonly condition?: CellCondition;
}

const CLASSES_OF = {
  Ld: ["Ld"],
  St: ["St"],
  Rmw: ["Ld", "St"],
  Commit: ["Commit"],
  Reconcile: ["Reconcile"],
  Fence: [],
} as const;

/** The paper's `order(X, Y)`, for `X` before `Y` in one thread. */
export function orderFunction(
  program: Program,
  table: TableModel,
  execution: Execution,
  run: Replay,
): (earlier: number, later: number) => KeptBy | undefined {
  const { events } = execution;
  const classes = (id: number): readonly InstructionClass[] =>
    CLASSES_OF[run.reservations.has(id) ? "Rmw" : events[id]!.kind];
  const dependsOn = usesCondition(table, "dependency") ? dependencyClosure(program, execution, run) : [];

  const holds = (
    condition: CellCondition,
    x: number,
    y: number,
    row: InstructionClass,
    column: InstructionClass,
  ): boolean => {
    if (condition === "same-address") return events[x]!.address === events[y]!.address;
    if (condition === "dependency") return dependsOn[y]!.has(x);
    return fenceBetween(program, events, x, y, { row, column }) !== undefined;
  };

  return (x, y) => {
    for (const row of classes(x)) {
      for (const column of classes(y)) {
        const cell = table.order[row][column];
        if (cell === true) return { row, column };
        const condition = cell.find((candidate) => holds(candidate, x, y, row, column));
        if (condition) return { row, column, condition };
      }
    }
    return undefined;
  };
}

/** A directional fence between two events of a thread that orders the cell's kinds of access. */
export function fenceBetween(
  program: Program,
  events: Execution["events"],
  earlier: number,
  later: number,
  { row, column }: KeptBy,
): number | undefined {
  for (let id = earlier + 1; id < later; id++) {
    const between = program.threads[events[id]!.thread]!.code[events[id]!.instruction]!;
    if (between.kind !== "fence" || !isDirectional(between.fence)) continue;
    if (fenceOrders(between.fence, row === "Ld" ? "r" : "w", column === "Ld" ? "r" : "w")) return id;
  }
  return undefined;
}

/** Address, data, control to a store, and a store to a later load of its address, closed transitively. */
function dependencyClosure(program: Program, { events }: Execution, run: Replay): Set<number>[] {
  const closure: Set<number>[] = [];
  dependenciesOf(program, run).events.forEach(({ address, data, control }, id) => {
    const event = events[id]!;
    const direct = event.written === undefined ? [...address] : [...address, ...data, ...control];
    for (
      let earlier = id - 1;
      event.read !== undefined && events[earlier]?.thread === event.thread;
      earlier--
    ) {
      if (events[earlier]!.written !== undefined && events[earlier]!.address === event.address)
        direct.push(earlier);
    }
    closure[id] = new Set(direct.flatMap((source) => [source, ...closure[source]!]));
  });
  return closure;
}

/** The axioms of the paper's figure, and the atomicity of atomics, evaluated on the memory order as they read. */
export function checkTableAxioms(
  program: Program,
  table: TableModel,
  execution: Execution,
  run: Replay,
): void {
  const { events, readsFrom, coherence, memoryOrder = [] } = execution;
  const position = new Int32Array(events.length).fill(-1);
  memoryOrder.forEach((id, index) => (position[id] = index));
  if (memoryOrder.length !== events.length || position.includes(-1)) {
    throw new InvalidExecution("the memory order does not list each event once");
  }
  const mo = (x: number, y: number): boolean => position[x]! < position[y]!;
  const po = (x: number, y: number): boolean => x < y && events[x]!.thread === events[y]!.thread;

  for (const stores of coherence.values()) {
    if (stores.some((store, index) => index > 0 && !mo(stores[index - 1]!, store))) {
      throw new InvalidExecution("the coherence order is not part of the memory order");
    }
  }

  const order = orderFunction(program, table, execution, run);
  for (let x = 0; x < events.length; x++) {
    for (let y = x + 1; y < events.length && po(x, y); y++) {
      if (!mo(x, y) && order(x, y)) throw new InvalidExecution(`Inst-Order fails for events ${x} and ${y}`);
    }
  }

  for (const [load, source] of readsFrom) {
    const stores = coherence.get(events[load]!.address!) ?? [];
    const youngest = stores.findLast((store) => mo(store, load) || po(store, load)) ?? null;
    if (source !== youngest) throw new InvalidExecution(`Ld-Val fails for event ${load}`);
    if (events[load]!.kind === "Rmw" && source !== null && !mo(source, load)) {
      throw new InvalidExecution(`event ${load} is not atomic`);
    }
  }

  for (const [store, load] of run.reservations) {
    const source = readsFrom.get(load) ?? null;
    const intrudes = (other: number): boolean =>
      events[other]!.thread !== events[store]!.thread &&
      (source === null || mo(source, other)) &&
      mo(other, store);
    if (coherence.get(events[store]!.address!)!.some(intrudes)) {
      throw new InvalidExecution(`another thread's store comes between events ${load} and ${store}`);
    }
  }
}
