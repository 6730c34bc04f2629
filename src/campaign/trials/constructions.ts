import { InvalidExecution } from "../../execution/replay.js";
import { verifyExecution } from "../../execution/verify.js";
import { WMM } from "../../machines/catalogue.js";
import { pair } from "../../arch/pairing.js";
import type { Model } from "../../models/model.js";
import { finalState, stateKey, type Program } from "../../program/program.js";
import { runOfExecution } from "../../proof/completeness.js";
import { executionOfRun } from "../../proof/soundness.js";
import { whyRejected, type Failure } from "./failed-run.js";
import type { Listing } from "./trial.js";

/** Takes a witness of each outcome from each side to the other, as the appendix does. Gives the first that fails. */
export function failedConstruction(
  program: Program,
  table: Model,
  { axioms, machine }: { readonly axioms: Listing; readonly machine: Listing },
  unroll: number,
): Failure | undefined {
  const system = WMM.plain(program, unroll);
  const mapped = pair(program, table).program;

  const soundness = (key: string): string | undefined =>
    whyRejected(() => {
      const execution = executionOfRun(system, machine.outcomes.get(key)!.run!());
      const { final } = verifyExecution(mapped, table, execution, unroll);
      if (stateKey(finalState(program, final)) !== key)
        throw new InvalidExecution("the execution ends in another state");
    });
  const completeness = (key: string): string | undefined => {
    const built = runOfExecution(system, axioms.outcomes.get(key)!.witness!.execution);
    if (built.kind === "failure") return `step ${built.step}: ${built.reason}`;
    return stateKey(built.state) === key ? undefined : "the run ends in another state";
  };

  for (const [key, { state }] of axioms.outcomes) {
    for (const [name, construct] of [
      ["soundness", soundness],
      ["completeness", completeness],
    ] as const) {
      const problem = construct(key);
      if (problem) return { state, problem: `the ${name} construction fails: ${problem}` };
    }
  }
  return undefined;
}
