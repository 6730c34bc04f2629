import { formatProposition } from "../litmus/print-condition.js";
import { withOutcome } from "../arch/litmus.js";
import { isCompiled, pair } from "../arch/pairing.js";
import { outcomeOf } from "../program/condition.js";
import { queryScript } from "../smt/search.js";
import type { CheckOptions } from "./check.js";
import { limitsFrom, modelFor, type LitmusTest } from "./options.js";

export type EncodeOptions = Pick<
  CheckOptions,
  "model" | "outcome" | "unroll" | "timeout" | "asSource" | "includeFolders" | "variants"
>;

/** An SMT-LIB 2 script that is satisfiable exactly if the test's outcome is allowed. */
export async function encode(test: LitmusTest, options: EncodeOptions = {}): Promise<string> {
  const given = modelFor(options, test);
  const asked = options.outcome === undefined ? test : withOutcome(test, options.outcome);
  const { program, model } = pair(asked, given, options.asSource);
  const heading = [
    `Test: ${asked.name}`,
    ...(asked.description ? [asked.description] : []),
    `Model: ${model.name}`,
    ...(isCompiled(asked, given, options.asSource) ? ["The test was compiled by the paper's mapping."] : []),
    `Outcome: ${formatProposition(outcomeOf(asked.condition), asked.locations, "wmm")}`,
    "sat means that the outcome is allowed, and unsat that it is forbidden.",
  ];
  return queryScript(program, model, limitsFrom(options), heading.join("\n"));
}
