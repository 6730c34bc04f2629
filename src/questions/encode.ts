import { formatProposition } from "../litmus/print-condition.js";
import { withOutcome } from "../arch/litmus.js";
import { programUnder } from "../arch/pairing.js";
import { outcomeOf } from "../program/condition.js";
import { queryScript } from "../smt/search.js";
import type { CheckOptions } from "./check.js";
import { limitsFrom, modelFor, type LitmusTest } from "./options.js";

export type EncodeOptions = Pick<CheckOptions, "model" | "outcome" | "unroll" | "timeout">;

/** An SMT-LIB 2 script that is satisfiable exactly if the test's outcome is allowed. */
export async function encode(test: LitmusTest, options: EncodeOptions = {}): Promise<string> {
  const model = modelFor(options.model, test);
  const asked = options.outcome === undefined ? test : withOutcome(test, options.outcome);
  const heading = [
    `Test: ${asked.name}`,
    ...(asked.description ? [asked.description] : []),
    `Model: ${model.name}`,
    `Outcome: ${formatProposition(outcomeOf(asked.condition), asked.locations, "wmm")}`,
    "sat means that the outcome is allowed, and unsat that it is forbidden.",
  ];
  return queryScript(programUnder(asked, model), model, limitsFrom(options), heading.join("\n"));
}
