import { formatProposition } from "../litmus/print-condition.js";
import { outcomeOf } from "../program/condition.js";
import { LimitError } from "../text/errors.js";
import { judgeName, type Judge, type LitmusTest } from "./options.js";
import type { Result, Verdict } from "./results.js";

export interface Finding {
  readonly verdict: Verdict;
  readonly bounded: boolean;
  readonly limit?: string;
  readonly flags?: readonly string[];
}

export function resultOf(
  test: LitmusTest,
  judge: Judge,
  { verdict, bounded, limit, flags }: Finding,
): Result {
  const model = judgeName(judge);
  return {
    file: test.file,
    test: test.name,
    model,
    engine: judge.engine,
    verdict,
    holds:
      verdict === "unknown" ? null : (verdict === "allowed") === (test.condition.quantifier === "exists"),
    bounded,
    outcome: formatProposition(outcomeOf(test.condition), test.locations, "wmm"),
    expected: test.expectations.find((expectation) => expectation.model === model)?.verdict,
    limit,
    flags: flags?.length ? flags : undefined,
  };
}

/** Runs `work`, or `otherwise` with the name of the limit that stopped it. */
export function unlessLimited<T>(work: () => T, otherwise: (limit: string) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError) return otherwise(error.message);
    if (error instanceof RangeError && /stack/.test(error.message))
      return otherwise("the program passes the limit of Node's call stack");
    throw error;
  }
}
