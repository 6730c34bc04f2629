import { runCampaign } from "../../src/campaign/campaign.js";
import { casesOf } from "../../src/campaign/programs/cases.js";
import { indexesFrom, runCases } from "../../src/campaign/run/job.js";
import { emptyTally } from "../../src/campaign/state/tally.js";

/** A default campaign on a trial that has no name, such as one with a broken machine. */
export function campaignOn(trial, seed = 1, count = 2000) {
  const programs = { kind: "random", seed, size: trial.size };
  const plan = { subject: { kind: "claim", claim: "locks" }, programs, limits: { unroll: 2, timeout: 60 } };
  const prepared = { trial, cases: casesOf(programs) };
  const run = (_, start, end) => runCases(prepared, plan.limits, indexesFrom(start, end));
  return runCampaign({ plan, first: 0, count, next: 0, tally: emptyTally() }, prepared, {}, run);
}
