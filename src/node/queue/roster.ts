import type { Queue } from "bullmq";
import { plural } from "../../text/words.js";
import type { Connection, Controls } from "./connection.js";
import { declinesKey } from "./lease.js";
import { FORMAT_1_QUEUE, WORKER_NAME } from "./protocol.js";

/** Time for a worker that matches to find the queue. */
const GRACE_MILLISECONDS = 2500;

/** Watches who is working on a campaign, and tells the user of those who cannot. */
export class Roster {
  private readonly told = new Set<string>();
  private readonly sharedQueue: Queue;
  private servedAt = performance.now();

  constructor(
    private readonly connection: Connection,
    private readonly warn: Controls["warn"],
  ) {
    this.sharedQueue = connection.queue(FORMAT_1_QUEUE);
  }

  /** The workers on the queue. One that declines its jobs leaves it. */
  async count(queue: Queue): Promise<number> {
    const { redis } = this.connection;
    const [workers, declines, all] = await Promise.all([
      queue.getWorkersCount(),
      redis.smembers(declinesKey(queue.name)),
      this.sharedQueue.getWorkers(),
    ]);
    const old = all.filter(
      ({ db, rawname }) => Number(db) === (redis.options.db ?? 0) && !rawname?.endsWith(WORKER_NAME),
    );
    for (const decline of declines) this.tellOnce(decline);
    if (old.length > 0)
      this.tellOnce(
        `no job goes to ${plural(old.length, "worker")} of an older version of wmm, which cannot check that its models match`,
      );
    if (workers > 0) this.servedAt = performance.now();
    else if (declines.length + old.length > 0 && performance.now() - this.servedAt > GRACE_MILLISECONDS)
      this.tellOnce(ONLY_MISMATCHED);
    return workers;
  }

  /** Work has been done, so it is news again if nobody can do it. */
  noteResult(): void {
    this.servedAt = performance.now();
    this.told.delete(ONLY_MISMATCHED);
  }

  tellOnce(message: string): void {
    if (this.told.size < this.told.add(message).size) this.warn(message);
  }
}

const ONLY_MISMATCHED =
  "no worker matches this campaign; waiting for one with the same version of wmm and the same models";
