import { formatProposition } from "../litmus/print-condition.js";
import { withOutcome } from "../arch/litmus.js";
import { isCompiled, pair } from "../arch/pairing.js";
import { outcomeOf } from "../program/condition.js";
import { hasLoops } from "../program/loops/shape.js";
import { queryScript } from "../smt/search.js";
import { withZ3 } from "../smt/z3/z3.js";
import type { CheckOptions } from "./check.js";
import { SettledPairing } from "./loops/settle.js";
import { limitsFrom, modelFor, type LitmusTest } from "./options.js";
import { askingForFailure } from "./problems.js";
import { asksOfAssertions } from "./verdict.js";

export type EncodeOptions = Pick<
  CheckOptions,
  "model" | "outcome" | "unroll" | "timeout" | "asSource" | "includeFolders" | "variants"
>;

/** An SMT-LIB 2 script that is satisfiable exactly if the test's outcome is allowed. */
export async function encode(test: LitmusTest, options: EncodeOptions = {}): Promise<string> {
  const given = modelFor(options, test);
  const asked = options.outcome === undefined ? test : withOutcome(test, options.outcome);
  const limits = limitsFrom(options);
  const { program, model } = hasLoops(asked)
    ? await withZ3((z3) =>
        limits.deadline.enforce(() => new SettledPairing(z3, asked, given, options.asSource, limits)),
      )
    : pair(asked, given, options.asSource);
  const ofAssertions = asksOfAssertions(asked);
  const heading = [
    `Test: ${asked.name}`,
    ...(asked.description ? [asked.description] : []),
    `Model: ${model.name}`,
    ...(isCompiled(asked, given, options.asSource) ? ["The test was compiled by the paper's mapping."] : []),
    `Outcome: ${ofAssertions ? "an assertion fails" : formatProposition(outcomeOf(asked.condition), asked.locations, "wmm")}`,
    ...(hasLoops(asked) ? ["Failed rounds of loops that leave no trace are left out."] : []),
    "sat means that the outcome is allowed, and unsat that it is forbidden.",
  ];
  return queryScript(
    ofAssertions ? askingForFailure(program, limits.unroll) : program,
    model,
    limits,
    heading.join("\n"),
  );
}
