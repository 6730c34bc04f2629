import { pairMachinesProgram } from "../arch/pairing.js";
import type { Execution } from "../execution/execution.js";
import { confirmProblem, type Problem } from "../execution/problems.js";
import { InvalidExecution, type Replay } from "../execution/replay.js";
import { verifyExecution } from "../execution/verify.js";
import { WMM } from "../machines/catalogue.js";
import type { RunProblem } from "../machines/search/problems.js";
import { I2eMachine } from "../machines/i2e-machine.js";
import type { I2eSystem } from "../machines/i2e/system.js";
import type { Machine, MachineRun } from "../machines/common/machine.js";
import { shippedModelNames } from "../models/load.js";
import type { Model } from "../models/model.js";
import { finalState, type FinalState, type Program } from "../program/program.js";
import { executionOfRun } from "../proof/soundness.js";
import { shippedModel } from "./options.js";

/** The shipped model that has the machine's name. */
export function modelOf({ name }: Machine): Model | undefined {
  return shippedModelNames().includes(name) ? shippedModel(name) : undefined;
}

/** Turns a machine's runs of one program into executions, and puts those through the axioms. It throws `InvalidExecution`. */
export interface RunChecker {
  outcome(run: MachineRun, state: FinalState): Execution;
  problem(found: RunProblem): Problem;
}

/** There is none for a machine that has no model of its own. */
export function runChecker(machine: Machine, program: Program, unroll: number): RunChecker | undefined {
  const model = modelOf(machine);
  if (!model || !(machine instanceof I2eMachine)) return undefined;
  const system: I2eSystem = machine.plain(program, unroll);
  const judged = pairMachinesProgram(system.program, model);
  const verified = (run: MachineRun): [Execution, Replay] => {
    const execution = executionOfRun(system, run);
    return [execution, verifyExecution(judged.program, judged.model, execution, unroll)];
  };
  return {
    outcome(run, state) {
      const [execution, { final, cut }] = verified(run);
      if (cut || finalState(program, final).some((value, index) => value !== state[index]))
        throw new InvalidExecution("the machine's execution ends in another state than its run");
      return execution;
    },
    problem: ({ kind, sites, run }) => confirmProblem(judged.program, ...verified(run()), kind, sites[0]),
  };
}

/** Only the WMM machine's order of events is the paper's memory order. */
export function shownExecution(machine: Machine, execution: Execution): Execution {
  return machine === WMM ? execution : { ...execution, memoryOrder: undefined };
}
