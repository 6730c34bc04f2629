import type { CatModel } from "../models/cat/cat-model.js";
import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import { BaseRelations } from "./cat/base-relations.js";
import { CatEvaluator } from "./cat/evaluator.js";
import type { Execution } from "./execution.js";
import { InvalidExecution, replay, type Replay } from "./replay.js";
import { checkTableAxioms } from "./table-axioms.js";

/** The executions of one program differ little, so each is evaluated beside the one before it. */
const latest = new WeakMap<Program, CatEvaluator>();

/**
 * Re-runs the threads and evaluates the model's axioms, with no help from the encoder.
 * `program` is the program as the model sees it (`pair`). Throws `InvalidExecution`.
 */
export function verifyExecution(
  program: Program,
  model: Model,
  execution: Execution,
  unroll: number,
): Replay {
  const run = replay(program, execution, unroll);
  if (model.kind === "table") checkTableAxioms(program, model, execution, run);
  else {
    const base = new BaseRelations(program, execution, run);
    const evaluator = new CatEvaluator(model, base, execution.orders, latest.get(program));
    for (const { node } of model.orders) evaluator.value(node);
    const broken = model.axioms.find((axiom) => !evaluator.holds(axiom));
    if (broken) throw new InvalidExecution(`the axiom ${broken.name} fails`);
    latest.set(program, evaluator);
  }
  return run;
}

export function evaluatorOf(
  program: Program,
  model: CatModel,
  execution: Execution,
  run: Replay,
): CatEvaluator {
  return new CatEvaluator(model, new BaseRelations(program, execution, run), execution.orders);
}
