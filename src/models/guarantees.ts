import { loadsMayFeedStores } from "../program/flow.js";
import type { Instruction } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { cached } from "../text/cached.js";
import type { CatModel } from "./cat/cat-model.js";
import { catGuarantees, catGuaranteesWithout, excusingTags } from "./cat/guarantees.js";
import { setsOf } from "./cat/predefined.js";
import type { Model } from "./model.js";
import { tableGuarantees } from "./table/table.js";

/** What a model is known to rule out, so that an encoding may leave such executions out from the start. */
export interface Guarantees {
  /** No value comes out of thin air: dependencies and reads-from form no cycle. */
  readonly noThinAir: boolean;
  /** No such cycle stays within one address. */
  readonly noThinAirAtOneAddress: boolean;
  /** Those two also hold where a load of a C test reads a store that is unsequenced with it. */
  readonly coversUnsequencedReads?: boolean;
  /** The same as `noThinAir` for values and addresses, in a program whose read-modify-writes are each in one of these sets. */
  readonly noThinAirIfAtomicsIn?: readonly string[];
  /** That also rules out a cycle through a control dependency. */
  readonly coversBranches?: boolean;
  /** No load reads a store that follows it in program order. */
  readonly noFutureReads: boolean;
  /** One thread's stores to an address reach memory in program order. */
  readonly storesInOrder: boolean;
  /** No load reads something older than its own thread's earlier store. */
  readonly ownStoresVisible: boolean;
  /** Whatever the other events do, a plain load has a store that it may read, and which one matters to none of them. */
  readonly loadsAreFree?: boolean;
}

export const NO_GUARANTEES: Guarantees = {
  noThinAir: false,
  noThinAirAtOneAddress: false,
  noFutureReads: false,
  storesInOrder: false,
  ownStoresVisible: false,
};

export function guaranteesOf(model: Model): Guarantees {
  return model.kind === "table" ? tableGuarantees(model) : (model.guarantees ??= catGuarantees(model));
}

/** For the values that the program's loads may read. */
export function guaranteesFor({ threads }: Program, model: Model): Guarantees {
  const general = guaranteesOf(model);
  const isOpen = model.kind === "cat" && !general.noThinAir && !general.noThinAirIfAtomicsIn;
  const guarantees = isOpen && threads.some(loadsMayFeedStores) ? guaranteesByTags(threads, model) : general;
  const sets = guarantees.noThinAirIfAtomicsIn;
  const isCovered = (at: Instruction): boolean =>
    at.kind !== "rmw" || sets!.some((set) => at.tags?.includes(set));
  return sets && threads.every(({ code }) => code.every(isCovered))
    ? { ...guarantees, noThinAir: true }
    : guarantees;
}

const byAbsentTags = new WeakMap<CatModel, { tags: readonly string[]; known: Map<string, Guarantees> }>();

/** What holds as long as the tags that the threads lack are on no event. */
function guaranteesByTags(threads: Program["threads"], model: CatModel): Guarantees {
  const { tags, known } = cached(byAbsentTags, model, () => ({
    tags: excusingTags(model),
    known: new Map([["", guaranteesOf(model)]]),
  }));
  const has = (at: Instruction, tag: string): boolean =>
    [true, false].some((writes) => setsOf(at, writes).includes(tag));
  const absent = tags.filter((tag) => !threads.some(({ code }) => code.some((at) => has(at, tag))));
  return cached(known, absent.join(), () => catGuaranteesWithout(model, absent));
}
