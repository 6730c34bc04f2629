import { cores, runJob } from "../../host/run-job.js";
import { InputError } from "../../text/errors.js";
import { indexesFrom, job, type LocalPlan, type Stretch } from "./job.js";

/** Below this many cases, starting workers takes longer than it saves. */
const FEWEST_FOR_A_POOL = 600;

/** Runs a plan's cases from `start` up to `end` on this machine. */
export async function* runLocally(
  plan: LocalPlan,
  start: number,
  end: number,
  jobs: number | undefined,
  signal?: AbortSignal,
): AsyncGenerator<Stretch> {
  const workers = Math.min(end - start, jobs ?? (end - start < FEWEST_FOR_A_POOL ? 1 : cores()));
  const chunkSize = plan.programs.kind === "random" ? 32 : 8;
  for await (const result of runJob(job, plan, indexesFrom(start, end), { workers, chunkSize, signal })) {
    if ("declined" in result)
      throw new InputError(`wmm has changed since the campaign began: ${result.declined}`);
    yield result;
  }
}
