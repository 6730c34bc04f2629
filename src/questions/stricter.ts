import type { Replayed } from "../execution/replay.js";
import { evaluatorOf } from "../execution/verify.js";
import { modelIn } from "../arch/models.js";
import type { Model } from "../models/model.js";
import { isAccess } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { findWitness } from "../smt/search.js";
import { withZ3 } from "../smt/z3/z3.js";
import { shippedModel, type Limits } from "./options.js";
import { unlessLimited } from "./verdict.js";

/** Shipped cat models that follow herd, each with the one that reads `.aq` and `.rl` as its standard does today. */
const STRICTER_READINGS = new Map([["rvwmo", "rvwmo-zalasr"]]);

/** The name of a stricter reading of the model, if that forbids the outcome of which this is a witness. */
export async function stricterModelThatForbids(
  program: Program,
  model: Model,
  { execution, run }: Replayed,
  limits: Limits,
): Promise<string | undefined> {
  const name = model.shipped ? STRICTER_READINGS.get(model.name) : undefined;
  const isAnnotated = program.threads.some(({ code }) =>
    code.some((instruction) => isAccess(instruction) && (instruction.fenceBefore ?? instruction.fenceAfter)),
  );
  if (!name || !isAnnotated) return undefined;
  const stricter = modelIn(program.dialect, shippedModel(name));
  if (stricter.kind !== "cat") return undefined;
  return withZ3((z3) =>
    unlessLimited(
      limits.deadline,
      () => {
        if (evaluatorOf(program, stricter, execution, run).isAllowed()) return undefined;
        return findWitness(z3, program, stricter, limits).witnesses.length === 0 ? name : undefined;
      },
      () => undefined,
    ),
  );
}
