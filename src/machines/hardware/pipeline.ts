// What happens inside the ROB of the paper's "Out-of-Order Processor (OOO)".
import type { Word } from "../common/cells.js";
import { FAILS } from "../common/may-fail.js";
import type { ThreadPoint } from "../common/thread-graph.js";
import type { Change, Core, Safeguards } from "./core.js";
import { isAtomic, isFence, isLoad, type Entry, type Rob } from "./rob.js";

/** A rule that touches nothing but the ROB. */
export interface RobRule {
  readonly name: string;
  predicate(core: Core): readonly number[];
  action(core: Core, choice: number): Core;
}

const FALLS_THROUGH = 0;
const TAKEN = 1;

/** Fetches in order. It predicts a branch that it cannot decide, and may let any store-conditional fail. */
export const fetch: RobRule = {
  name: "OOO-Fetch",
  predicate({ upcoming, operands }) {
    if (!upcoming) return [];
    const { jumps } = operands.at(-1)!;
    if ("to" in upcoming.instruction && jumps === undefined) return [FALLS_THROUGH, TAKEN];
    return [jumps ? TAKEN : FALLS_THROUGH];
  },
  action: (core, direction) => core.after(withFetched, core.entries.length, direction === TAKEN),
};

const withFetched: Change<boolean> = ({ point, committed, entries, upcoming, operands }, index, isTaken) => {
  const { pc, instruction } = upcoming!;
  const { jumps, cell } = operands[index]!;
  const isResolved =
    instruction.kind === "jump"
      ? jumps !== undefined
      : cell !== undefined || !(instruction.kind === "store" || isAtomic(instruction));
  return {
    point,
    committed,
    entries: [...entries, { pc, instruction, isTaken, isResolved, access: "unissued" }],
  };
};

/** Checks a predicted branch, or finds the address of a store and kills the loads that passed it wrongly. */
export const resolve: RobRule = {
  name: "OOO-Resolve",
  predicate: (core) =>
    core.indicesWhere(({ isResolved }, { jumps, cell }) => !isResolved && (jumps ?? cell) !== undefined),
  action: (core, index) => core.after(withResolved, index, undefined),
};

const withResolved: Change<undefined> = (core, index) => {
  const { jumps } = core.operands[index]!;
  if (jumps === undefined) return core.with(index, { isResolved: true }, firstOvertaker(core, index));
  const isMispredicted = jumps !== core.entries[index]!.isTaken;
  return core.with(index, { isResolved: true, isTaken: jumps }, isMispredicted ? index + 1 : undefined);
};

/** A prediction's choice is `index + value * ROB_SIZE`. The limit on memory keeps every ROB smaller than this. */
const ROB_SIZE = 2 ** 16;

export function predictionChoices({ processor, entries }: Core, index: number): number[] {
  return processor.predictions(entries[index]!.pc).map((_, value) => index + value * ROB_SIZE);
}

export function predictedIndex(choice: number): number {
  return choice % ROB_SIZE;
}

/** Guesses the result of a load, for younger instructions to use until the real one arrives. */
export const predict: RobRule = {
  name: "OOO-Predict",
  predicate: (core) =>
    core
      .indicesWhere(
        ({ instruction: { kind }, read, predicted }) =>
          (kind === "load" || kind === "rmw") && !read && !predicted,
      )
      .flatMap((index) => predictionChoices(core, index)),
  action(core, choice) {
    const index = predictedIndex(choice);
    const values = core.processor.predictions(core.entries[index]!.pc);
    return core.after(withPrediction, index, values[Math.floor(choice / ROB_SIZE)]!);
  },
};

const withPrediction: Change<Word> = (core, index, predicted) => core.with(index, { predicted });

/** The youngest older store or atomic that is known to have the load's address. Unknown addresses are passed. */
function matchingStore({ entries, operands }: Core, load: number): number {
  return entries.findLastIndex(
    ({ instruction, isResolved }, at) =>
      at < load && isResolved && !isLoad(instruction) && operands[at]!.cell === operands[load]!.cell,
  );
}

export const SAFEGUARDS: Safeguards = {
  // A Reconcile stalls all younger loads, unless the load can bypass from a store younger than the Reconcile.
  isStalled: ({ entries }, load, store) =>
    entries.slice(store + 1, load).some((older) => isFence(older.instruction, "Reconcile")),
  // When a load L is issued, it kills younger loads which have been issued but do not read from stores younger than L.
  firstKilled: firstOvertaker,
};

/** A load can issue as soon as its address is known, and the data of the store that it would read. */
export function canIssue(core: Core, load: number): boolean {
  const { entries, operands, processor } = core;
  const { instruction, access } = entries[load]!;
  if (!isLoad(instruction) || access !== "unissued" || !operands[load]!.cell) return false;
  const store = matchingStore(core, load);
  if (store >= 0 && !operands[store]!.stored) return false;
  return !processor.safeguards.isStalled(core, load, store);
}

/** The first younger load of this entry's address that has issued, and not read a store younger than the entry. */
function firstOvertaker(core: Core, index: number): number | undefined {
  return core.indicesWhere(
    ({ access, forwardedFrom = -1 }, { cell }, at) =>
      at > index && access !== "unissued" && cell === core.operands[index]!.cell && forwardedFrom < index,
  )[0];
}

/** Issues a load. It is answered at once if the ROB holds a store for it. */
export const withLoadIssued: Change<undefined> = (core, load) => {
  const store = matchingStore(core, load);
  const killed = core.processor.safeguards.firstKilled(core, load);
  if (store < 0) return core.with(load, { access: "issued" }, killed);
  const rob = core.with(load, { forwardedFrom: store }, killed);
  return withAnswer(core.processor.coreOf(rob), load, core.operands[store]!.stored);
};

export const withRequestSent: Change<undefined> = (core, index) => core.with(index, { access: "issued" });

/** A wrong prediction squashes everything younger. A right one needs no further check. */
export const withAnswer: Change<Word | undefined> = (core, index, read) => {
  const { predicted } = core.entries[index]!;
  const isMispredicted = predicted !== undefined && predicted !== read;
  return core.with(
    index,
    { access: "answered", read, predicted: undefined },
    isMispredicted ? index + 1 : undefined,
  );
};

/** Whether the oldest entry has all that it needs, apart from what a Commit fence waits for. */
export function isOldestComplete({ point, entries: [oldest] }: Core): boolean {
  if (!oldest?.isResolved || point.kind === "cut") return false;
  return oldest.access === "answered" || !(isLoad(oldest.instruction) || isAtomic(oldest.instruction));
}

export function withOldestCommitted({ point, committed, entries: [oldest, ...younger] }: Core): Rob {
  const entries = younger.map((entry) => {
    const { forwardedFrom } = entry;
    if (forwardedFrom === undefined) return entry;
    return { ...entry, forwardedFrom: forwardedFrom > 0 ? forwardedFrom - 1 : undefined };
  });
  return { point: pointAfter(point, oldest!), committed: committed + 1, entries };
}

function pointAfter(point: ThreadPoint, { read, isTaken }: Entry): ThreadPoint {
  if (point.kind === "load" || point.kind === "rmw") return point.afterReading(read!).next;
  return point.after(point.kind === "mayFail" && isTaken ? FAILS : 0);
}
