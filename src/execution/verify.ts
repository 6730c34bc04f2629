import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import type { Execution } from "./execution.js";
import { replay, type Run } from "./replay.js";
import { checkTableAxioms } from "./table-axioms.js";

/**
 * Re-runs the threads and evaluates the model's axioms, with no help from the encoder.
 * `program` is the program as the model sees it (`programUnder`). Throws `InvalidExecution`.
 */
export function verifyExecution(program: Program, model: Model, execution: Execution, unroll: number): Run {
  const run = replay(program, execution, unroll);
  checkTableAxioms(program, model, execution, run);
  return run;
}
