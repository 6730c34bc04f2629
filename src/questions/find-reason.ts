import type { Reason } from "../execution/reasons/reason.js";
import { verifyReason } from "../execution/reasons/verify-reason.js";
import { guaranteesOf } from "../models/guarantees.js";
import type { Model } from "../models/model.js";
import { loadsMayFeedStores } from "../program/flow.js";
import type { Program } from "../program/program.js";
import type { Bounds } from "../smt/program/encoding.js";
import { explain } from "../smt/explain/explain.js";
import { withZ3 } from "../smt/z3/z3.js";
import { viewReason, whatAWitnessDoes } from "./reasons.js";
import type { CheckResult } from "./results.js";
import { unlessLimited } from "./verdict.js";

/** The best reason so far is still checked after the search has used up the time. */
const LEAST_SECONDS_TO_CHECK = 0.25;

/** Why the model forbids the outcome, given that it does. A reason is shown only after it has been checked. */
export async function findReason(
  program: Program,
  model: Model,
  bounds: Bounds,
  quantifier: CheckResult["quantifier"],
): Promise<Pick<CheckResult, "reason" | "confirmed">> {
  const { deadline, unroll } = bounds;
  const unexplained = (limit: string): Pick<CheckResult, "reason" | "confirmed"> => ({
    reason: {
      kind: "unexplained",
      summary: `No execution ${whatAWitnessDoes(quantifier)}, but the search for a short reason stopped: ${limit}.`,
    },
  });
  let best: Reason | undefined;
  const limit = await withZ3((z3) =>
    unlessLimited<string | void>(
      deadline,
      () => explain(z3, program, model, bounds, (better) => (best = better)),
      (stopped) => stopped,
    ),
  );
  const reason = best;
  if (!reason) return unexplained(limit!);
  // Values out of thin air cannot be listed.
  const isFreeOfThinAir = guaranteesOf(model).noThinAir || !program.threads.some(loadsMayFeedStores);
  return unlessLimited(
    deadline.atLeast(LEAST_SECONDS_TO_CHECK),
    () => ({
      confirmed: (verifyReason(program, model, reason, unroll) && isFreeOfThinAir) || undefined,
      reason: viewReason(program, reason, unroll, quantifier),
    }),
    unexplained,
  );
}
