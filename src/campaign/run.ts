import { availableParallelism } from "node:os";
import { runJob } from "../pool/pool.js";
import { indexesFrom, job, type Stretch } from "./job.js";
import type { Plan } from "./plan.js";

/** Below this many cases, starting workers takes longer than it saves. */
const FEWEST_FOR_A_POOL = 600;

/** Runs a plan's cases from `start` up to `end` on this machine. */
export function runLocally(
  plan: Plan,
  start: number,
  end: number,
  jobs: number | undefined,
  signal?: AbortSignal,
): AsyncIterable<Stretch> {
  const workers = Math.min(
    end - start,
    jobs ?? (end - start < FEWEST_FOR_A_POOL ? 1 : availableParallelism()),
  );
  const chunkSize = plan.programs.kind === "random" ? 32 : 8;
  return runJob(job, plan, indexesFrom(start, end), { workers, chunkSize, signal });
}
