import { once } from "node:events";
import { Pool } from "../../pool/pool.js";
import { indexesFrom, job, prepare, type Stretch } from "../job.js";
import { addTally, emptyTally } from "../tally.js";
import { connect } from "./connection.js";
import { jobSchema, QUEUE_NAME } from "./protocol.js";

/** A worker that has not renewed its lock for this long counts as dead, and its job goes to another. */
const LOCK_MILLISECONDS = 5000;

export interface WorkerOptions {
  readonly threads: number;
  readonly signal: AbortSignal;
  readonly log: (message: string) => void;
}

/** Takes jobs from the queue until the signal comes. Programs run on threads, so that locks are renewed on time. */
export async function serveQueue(url: string, { threads, signal, log }: WorkerOptions): Promise<void> {
  const { bullmq, connection } = await connect(url);
  const pool = await Pool.start(threads);

  const runRange = async ({ data }: { data: unknown }): Promise<Stretch> => {
    const parsed = jobSchema.safeParse(data);
    if (!parsed.success) {
      const { path, message } = parsed.error.issues[0]!;
      throw new bullmq.UnrecoverableError(
        `the job is not valid for this version of wmm (${path.join(".")}: ${message})`,
      );
    }
    const { plan, start, end } = parsed.data;
    if (end > prepare(plan).cases.count)
      throw new bullmq.UnrecoverableError("the job's range passes the end of its cases");
    const tally = emptyTally();
    for await (const stretch of pool.run(job, plan, indexesFrom(start, end), 4)) {
      addTally(tally, stretch.tally);
      if (stretch.refutedAt || stretch.end === end) return { ...stretch, tally };
    }
    throw new Error("the worker was stopped");
  };

  const timing = {
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 2,
    maxStalledCount: 3,
  };
  const worker = new bullmq.Worker(QUEUE_NAME, runRange, { connection, concurrency: 2, ...timing });
  worker.on("failed", (_, error) => log(`a job failed: ${error.message}`));
  worker.on("error", () => {});
  await worker.waitUntilReady();
  log(`waiting for jobs, on ${threads} thread(s)`);

  if (!signal.aborted) await once(signal, "abort");
  // Jobs under way lose their locks and go to other workers.
  await worker.close(true);
  connection.disconnect();
  pool.close();
}
