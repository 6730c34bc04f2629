import type { Execution } from "../../execution/execution.js";
import type { CatModel, Check } from "../../models/cat/cat-model.js";
import { catGuarantees } from "../../models/cat/guarantees.js";
import type { Guarantees } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import { tableGuarantees, type TableModel } from "../../models/table/table.js";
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
  const guarantees = guaranteesOf(model);
  const sets = guarantees.noThinAirIfAtomicsIn;
  const isCovered = (at: Instruction): boolean =>
    at.kind !== "rmw" || sets!.some((set) => at.tags?.includes(set));
  return sets && threads.every(({ code }) => code.every(isCovered))
    ? { ...guarantees, noThinAir: true }
    : guarantees;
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
