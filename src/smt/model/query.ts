import type { Execution } from "../../execution/execution.js";
import type { CatModel, Check } from "../../models/cat/cat-model.js";
import { guaranteesFor, guaranteesOf } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import type { TableModel } from "../../models/table/table.js";
import type { Program } from "../../program/program.js";
import { CatAxioms } from "./cat/axioms.js";
import type { Literal } from "../circuit/circuit.js";
import { decodeInMemoryOrder } from "../program/decode.js";
import { Encoding, type Bounds } from "../program/encoding.js";
import type { Assignment } from "../z3/solver.js";
import type { Matrix } from "./cat/base-matrices.js";
import { keptEdges, requireMemoryOrder } from "./table-order.js";

/** The executions of a program that a model allows. */
export interface Query {
  readonly encoding: Encoding;
  /** When each of the model's flags is raised. */
  readonly flags: ReadonlyMap<Check, Literal>;
  /** When each pair of events is in the flag's relation. */
  pairs(flag: Check): Matrix;
  /** What a witness should have if it can. */
  readonly wishes: readonly Literal[];
  executionOf(assignment: Assignment): Execution;
}

/** `program` is the program as the model sees it. */
export function encodeQuery(program: Program, model: Model, bounds: Bounds): Query {
  return model.kind === "table" ? tableQuery(program, model, bounds) : catQuery(program, model, bounds);
}

function tableQuery(program: Program, table: TableModel, bounds: Bounds): Query {
  const encoding = new Encoding(program, guaranteesOf(table), bounds);
  const kept = keptEdges(encoding, table, false);
  requireMemoryOrder(encoding, kept);
  const executionOf = (assignment: Assignment): Execution => decodeInMemoryOrder(encoding, kept, assignment);
  return { encoding, flags: new Map(), pairs: () => [], wishes: [], executionOf };
}

function catQuery(program: Program, model: CatModel, bounds: Bounds): Query {
  const encoding = new Encoding(program, guaranteesFor(program, model), bounds);
  const axioms = new CatAxioms(encoding, model);
  for (const axiom of model.axioms) axioms.require(axiom);
  const flags = new Map(model.flags.map((flag) => [flag, axioms.holds(flag)]));
  return {
    encoding,
    flags,
    pairs: ({ node }) => axioms.matrices.value(node),
    wishes: [axioms.plainness()],
    executionOf: (assignment) => axioms.executionOf(assignment),
  };
}
