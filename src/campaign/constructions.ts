import { InvalidExecution } from "../execution/replay.js";
import { verifyExecution } from "../execution/verify.js";
import { WMM } from "../machines/rules/wmm.js";
import { programUnder, type Model } from "../models/model.js";
import { finalState, stateKey, type FinalState, type Program } from "../program/program.js";
import { runOfExecution } from "../proof/completeness.js";
import { executionOfRun } from "../proof/soundness.js";
import type { Listing } from "./trial.js";

/** Takes a witness of each outcome from each side to the other, as the appendix does. Gives the first that fails. */
export function failedConstruction(
  program: Program,
  table: Model,
  { axioms, machine }: { readonly axioms: Listing; readonly machine: Listing },
  unroll: number,
): { state: FinalState; problem: string } | undefined {
  const system = WMM.plain(program, unroll);
  const mapped = programUnder(program, table);

  const soundness = (key: string): string | undefined => {
    try {
      const { final } = verifyExecution(
        mapped,
        table,
        executionOfRun(system, machine.outcomes.get(key)!.run!()),
        unroll,
      );
      return stateKey(finalState(program, final)) === key ? undefined : "the execution ends in another state";
    } catch (error) {
      if (error instanceof InvalidExecution) return error.message;
      throw error;
    }
  };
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
