import type { Execution } from "../execution/execution.js";
import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import { decode, presentEdges, withMemoryOrder } from "./decode.js";
import { Encoding, type Bounds } from "./encoding.js";
import type { Assignment } from "./solver.js";
import { keptEdges, requireMemoryOrder, tableGuarantees } from "./table-order.js";

/** The executions of a program that a model allows. */
export interface Query {
  readonly encoding: Encoding;
  executionOf(assignment: Assignment): Execution;
}

/** `program` is the program as the model sees it. */
export function encodeQuery(program: Program, model: Model, bounds: Bounds): Query {
  const encoding = new Encoding(program, tableGuarantees(model), bounds);
  const kept = keptEdges(encoding, model, false);
  requireMemoryOrder(encoding, kept);
  const executionOf = (assignment: Assignment): Execution => {
    const decoded = decode(encoding, assignment);
    return withMemoryOrder(decoded.execution, presentEdges(kept, decoded, assignment));
  };
  return { encoding, executionOf };
}
