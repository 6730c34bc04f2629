import type { Event, EventKind, Execution } from "../../execution/execution.js";
import { topologicalOrder } from "../../execution/graph.js";
import { communicationLinks } from "../../execution/order-links.js";
import { fenceKind } from "../../execution/replay.js";
import { applyOperator } from "../../program/operators.js";
import { addressValue, extend, type Value } from "../../program/value.js";
import { cached } from "../../text/cached.js";
import type { Edge } from "../circuit/circuit.js";
import type { Encoding } from "./encoding.js";
import type { Assignment } from "../z3/solver.js";
import type { SymbolicValue } from "./symbolic-value.js";
import { withEverySource } from "./unobserved.js";

/** An execution, and how its events correspond to the encoding's. */
export interface Decoded {
  /** The encoding's `unsourced` loads have no source in it yet. */
  readonly execution: Execution;
  /** For each possible event that is executed, its id in the execution. */
  readonly ids: readonly number[];
}

export function decode(encoding: Encoding, assignment: Assignment): Decoded {
  const { unfolding, communication } = encoding;
  const values = termValues(encoding, assignment);
  const events: Event[] = [];
  const possibleIds: number[] = [];
  const ids: number[] = [];
  const coherence = new Map<Value, number[]>();

  for (const possible of unfolding.events) {
    if (!assignment.isTrue(possible.executed)) continue;
    const { thread, pc, instruction } = possible;
    const address = possible.address && values[possible.address.id];
    const read = possible.read && values[possible.read.id];
    const written = assignment.isTrue(possible.writes) ? values[possible.written!.id] : undefined;
    const accessKind: EventKind = written === undefined ? "Ld" : read === undefined ? "St" : "Rmw";
    const kind = instruction.kind === "fence" ? fenceKind(instruction.fence) : accessKind;
    ids[possible.id] = possibleIds.push(possible.id) - 1;
    events.push({ thread, instruction: pc, kind, address, read, written });
    if (written === undefined) continue;
    const stores = cached(coherence, address!, () => []);
    const before = stores.findLastIndex((other) =>
      assignment.isTrue(communication.coherence(possibleIds[other]!, possible.id)),
    );
    stores.splice(before + 1, 0, ids[possible.id]!);
  }

  const readsFrom = new Map<number, number | null>();
  for (const load of communication.loads) {
    const source = communication.sources[load.id]!.find(({ literal }) => assignment.isTrue(literal));
    if (source) readsFrom.set(ids[load.id]!, source.store && ids[source.store.id]!);
  }
  const failures = unfolding.attempts.map((attempts) =>
    attempts.filter(({ reached }) => assignment.isTrue(reached)).map(({ fails }) => assignment.isTrue(fails)),
  );
  return { execution: { events, failures, readsFrom, coherence }, ids };
}

/** Lays the events out in one order that the constraints allow, close to program order. */
export function decodeInMemoryOrder(
  encoding: Encoding,
  kept: readonly Edge[],
  assignment: Assignment,
): Execution {
  const { execution, ids } = decode(encoding, assignment);
  const { events } = execution;
  const present = kept
    .filter(({ literal }) => assignment.isTrue(literal))
    .map(({ from, to }) => ({ from: ids[from]!, to: ids[to]! }));
  const isNextInThread = (id: number, placed: Uint8Array): boolean =>
    events[id - 1]?.thread !== events[id]!.thread || placed[id - 1] === 1;
  const links = [...present, ...communicationLinks(execution, false)];
  const memoryOrder = topologicalOrder(events.length, links, isNextInThread);
  return withEverySource(encoding.program, { memoryOrder, ...execution });
}

function termValues({ unfolding, values: symbolic }: Encoding, assignment: Assignment): Value[] {
  const values: Value[] = [];
  for (const term of unfolding.expressions.terms.all) {
    if (term.kind === "constant") values.push(term.value);
    else if (term.kind === "read") values.push(valueRead(symbolic.of(term), assignment));
    else if (term.kind === "choice")
      values.push(values[(assignment.isTrue(term.condition) ? term.then : term.otherwise).id]!);
    else if (term.kind === "extend")
      values.push(extend(values[term.operand.id]!, term.width, term.signed) ?? 0n);
    else values.push(applyOperator(term.operator, values[term.left.id]!, values[term.right.id]!) ?? 0n);
  }
  return values;
}

function valueRead(symbolic: SymbolicValue, assignment: Assignment): Value {
  if (symbolic instanceof Map) {
    for (const [value, literal] of symbolic) if (assignment.isTrue(literal)) return value;
    return 0n;
  }
  const location = [...symbolic.locations].find(([, literal]) => assignment.isTrue(literal));
  return addressValue(location?.[0] ?? -1, assignment.bitsOf(symbolic.bits));
}
