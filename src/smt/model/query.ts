import type { Execution } from "../../execution/execution.js";
import type { CatModel, Check } from "../../models/cat/cat-model.js";
import { catGuarantees, catGuaranteesWithout, excusingTags } from "../../models/cat/guarantees.js";
import { setsOf } from "../../models/cat/predefined.js";
import type { Guarantees } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import { tableGuarantees, type TableModel } from "../../models/table/table.js";
import { loadsMayFeedStores } from "../../program/flow.js";
import type { Instruction } from "../../program/instruction.js";
import type { Program } from "../../program/program.js";
import { CatAxioms } from "./cat/axioms.js";
import type { Literal } from "../circuit/circuit.js";
import { decodeInMemoryOrder } from "../program/decode.js";
import { Encoding, type Bounds } from "../program/encoding.js";
import type { Assignment } from "../z3/solver.js";
import { keptEdges, requireMemoryOrder } from "./table-order.js";

/** The executions of a program that a model allows. */
export interface Query {
  readonly encoding: Encoding;
  /** When each of the model's flags is raised. */
  readonly flags: ReadonlyMap<Check, Literal>;
  /** The events that some execution may have in the flag's relation. */
  suspects(flag: Check): number[];
  /** When each pair of events is in the flag's relation. */
  pairs(flag: Check): readonly ReadonlyMap<number, Literal>[];
  /** What a witness should have if it can. */
  readonly wishes: readonly Literal[];
  executionOf(assignment: Assignment): Execution;
}

/** `program` is the program as the model sees it. */
export function encodeQuery(program: Program, model: Model, bounds: Bounds): Query {
  return model.kind === "table" ? tableQuery(program, model, bounds) : catQuery(program, model, bounds);
}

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
  if (!byAbsentTags.has(model))
    byAbsentTags.set(model, { tags: excusingTags(model), known: new Map([["", guaranteesOf(model)]]) });
  const { tags, known } = byAbsentTags.get(model)!;
  const has = (at: Instruction, tag: string): boolean =>
    [true, false].some((writes) => setsOf(at, writes).includes(tag));
  const absent = tags.filter((tag) => !threads.some(({ code }) => code.some((at) => has(at, tag))));
  const key = absent.join();
  return known.get(key) ?? known.set(key, catGuaranteesWithout(model, absent)).get(key)!;
}

function tableQuery(program: Program, table: TableModel, bounds: Bounds): Query {
  const encoding = new Encoding(program, guaranteesOf(table), bounds);
  const kept = keptEdges(encoding, table, false);
  requireMemoryOrder(encoding, kept);
  const executionOf = (assignment: Assignment): Execution => decodeInMemoryOrder(encoding, kept, assignment);
  return { encoding, flags: new Map(), suspects: () => [], pairs: () => [], wishes: [], executionOf };
}

function catQuery(program: Program, model: CatModel, bounds: Bounds): Query {
  const encoding = new Encoding(program, guaranteesFor(program, model), bounds);
  const axioms = new CatAxioms(encoding, model);
  for (const axiom of model.axioms) axioms.require(axiom);
  const flags = new Map(model.flags.map((flag) => [flag, axioms.holds(flag)]));
  return {
    encoding,
    flags,
    suspects: ({ node }) =>
      axioms.matrices.value(node).flatMap((row, from) => (row.size > 0 ? [from, ...row.keys()] : [])),
    pairs: ({ node }) => axioms.matrices.value(node),
    wishes: [axioms.plainness()],
    executionOf: (assignment) => axioms.executionOf(assignment),
  };
}
