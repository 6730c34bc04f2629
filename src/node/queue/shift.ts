import { hostname } from "node:os";
import type { Job, Worker } from "bullmq";
import type { Pool } from "../../host/job.js";
import type { Stretch } from "../../campaign/run/job.js";
import type { Connection } from "./connection.js";
import { declinesKey } from "./lease.js";
import { FORMAT_1_QUEUE, WORKER_NAME } from "./protocol.js";
import { readFormat1Job, readJob, runRange } from "./range.js";

/** A worker that has not renewed its lock for this long counts as dead, and its job goes to another. */
const LOCK_MILLISECONDS = 5000;

/** Others' jobs of format 1 may match, so that queue is tried again after this long. */
const REST_MILLISECONDS = 30_000;

export interface ShiftEvents {
  readonly log: (message: string) => void;
  readonly onError: (error: Error) => void;
}

/** A worker's time on one queue, until it is ended or declines a job. */
export class Shift {
  private readonly worker: Worker;
  private readonly ended = new AbortController();
  private declinedAt: number | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly pool: Pool,
    private readonly queue: string,
    private readonly events: ShiftEvents,
  ) {
    this.worker = new connection.bullmq.Worker(queue, (job, token) => this.take(job, token), {
      connection: connection.redis,
      name: WORKER_NAME,
      concurrency: 2,
      lockDuration: LOCK_MILLISECONDS,
      stalledInterval: LOCK_MILLISECONDS / 2,
      maxStalledCount: 3,
      runRetryDelay: 1000,
    });
    this.worker.on("failed", (_, error) => events.log(`a job failed: ${error.message}`));
    this.worker.on("error", (error) => this.ended.signal.aborted || events.onError(error));
  }

  get isOver(): boolean {
    const rested = performance.now() - (this.declinedAt ?? Infinity);
    return this.queue === FORMAT_1_QUEUE && rested > REST_MILLISECONDS;
  }

  ready(): Promise<unknown> {
    return this.worker.waitUntilReady();
  }

  /** Jobs under way are stopped. They lose their locks and go to other workers. */
  end(): Promise<void> {
    const closed = this.worker.close(true);
    this.ended.abort();
    return closed;
  }

  private async take(job: Job, token: string | undefined): Promise<Stretch> {
    const { bullmq, redis } = this.connection;
    const isFormat1 = this.queue === FORMAT_1_QUEUE;
    const range = isFormat1 ? readFormat1Job(job.data) : readJob(job.data);
    const result = "declined" in range ? range : await runRange(this.pool, range, this.ended.signal);
    if (result && !("declined" in result)) return result;
    if (result) {
      // Leaving the queue keeps this worker from taking its jobs again, ahead of those that can do them.
      void this.worker.close();
      const isFirst = this.declinedAt === undefined;
      this.declinedAt = performance.now();
      const whose = isFormat1 ? "an older version's campaign" : "a campaign";
      if (isFirst)
        this.events.log(
          `declined the jobs of ${whose}, which this worker does not match: ${result.declined}`,
        );
      // A coordinator of format 1 counts a job that fails as having hit a limit, so it must not fail.
      await Promise.all([
        job.moveToWait(token),
        isFormat1 ||
          redis.sadd(
            declinesKey(this.queue),
            `a worker on ${hostname()} declined its jobs: ${result.declined}`,
          ),
      ]).catch(this.events.onError);
    }
    throw new bullmq.WaitingError();
  }
}
