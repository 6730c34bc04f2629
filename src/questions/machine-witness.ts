import { pairMachinesProgram } from "../arch/pairing.js";
import type { Execution } from "../execution/execution.js";
import { InvalidExecution } from "../execution/replay.js";
import { verifyExecution } from "../execution/verify.js";
import { I2eMachine } from "../machines/i2e-machine.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import type { Machine, MachineRun } from "../machines/common/machine.js";
import { loadModel } from "../arch/models.js";
import { shippedModelNames } from "../models/load.js";
import type { Model } from "../models/model.js";
import { finalState, type FinalState, type Program } from "../program/program.js";
import { executionOfRun } from "../proof/soundness.js";

const models = new Map<string, Model | undefined>();

/** The shipped model that has the machine's name. */
export function modelOf({ name }: Machine): Model | undefined {
  if (!models.has(name)) models.set(name, shippedModelNames().includes(name) ? loadModel(name) : undefined);
  return models.get(name);
}

/**
 * Gives a function that turns a machine's run of the program into an execution, and puts that through the axioms
 * of the machine's own model. It throws `InvalidExecution`. There is none for a machine that has no model.
 */
export function runChecker(
  machine: Machine,
  program: Program,
  unroll: number,
): ((run: MachineRun, state: FinalState) => Execution) | undefined {
  const model = modelOf(machine);
  if (!model || !(machine instanceof I2eMachine)) return undefined;
  const system: I2eSystem = machine.plain(program, unroll);
  const judged = pairMachinesProgram(system.program, model);
  return (run, state) => {
    const execution = executionOfRun(system, run);
    const { final, cut } = verifyExecution(judged.program, judged.model, execution, unroll);
    if (cut || finalState(program, final).some((value, index) => value !== state[index]))
      throw new InvalidExecution("the machine's execution ends in another state than its run");
    return execution;
  };
}
