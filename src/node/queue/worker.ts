import { setTimeout as sleep } from "node:timers/promises";
import { plural } from "../../text/words.js";
import { ThreadPool } from "../pool.js";
import { Connection, isRefusal } from "./connection.js";
import { leasedQueues, removeQueue } from "./lease.js";
import { FORMAT_1_QUEUE } from "./protocol.js";
import { Shift } from "./shift.js";

const POLL_MILLISECONDS = 250;
const LONGEST_PAUSE_SECONDS = 30;

export interface WorkerOptions {
  readonly threads: number;
  readonly signal: AbortSignal;
  readonly log: (message: string) => void;
}

/** Takes jobs from every campaign until the signal comes. Programs run on threads, so that locks are renewed on time. */
export async function serveQueue(url: string, { threads, signal, log }: WorkerOptions): Promise<void> {
  const connection = await Connection.open(url, { signal, warn: log });
  if (!connection) return;
  const pool = new ThreadPool(threads);
  const shifts = new Map<string, Shift>();
  const endShifts = (): Promise<void>[] => {
    const ending = [...shifts.values()].map((shift) => shift.end());
    shifts.clear();
    return ending;
  };

  let pause = { seconds: 0, until: -Infinity };
  const isPaused = (): boolean => performance.now() < pause.until;
  // bullmq tries a refused command again at once, so the shifts end and start afresh after a pause.
  const onError = (error: Error): void => {
    if (!isRefusal(error) || isPaused()) return;
    void endShifts();
    if (/^(NOPERM|NOAUTH|WRONGPASS)|ACL|can't run this command/.test(error.message))
      return connection.fail(error);
    const isRepeated = performance.now() - pause.until < 1000 * LONGEST_PAUSE_SECONDS;
    const seconds = isRepeated ? Math.min(2 * pause.seconds, LONGEST_PAUSE_SECONDS) : 1;
    pause = { seconds, until: performance.now() + 1000 * seconds };
    log(`${connection.describe(error)}; trying again in ${seconds} s`);
  };

  const followCampaigns = async (): Promise<void> => {
    const queues = [FORMAT_1_QUEUE, ...(await leasedQueues(connection))];
    for (const [queue, shift] of shifts) {
      if (queues.includes(queue) && !shift.isOver) continue;
      shifts.delete(queue);
      await shift.end();
      // The shift may have made keys after the coordinator last gave them a time to live.
      if (!queues.includes(queue)) await removeQueue(connection, queue);
    }
    if (isPaused() || signal.aborted) return;
    for (const queue of queues)
      if (!shifts.has(queue)) shifts.set(queue, new Shift(connection, pool, queue, { log, onError }));
  };

  try {
    await connection.unlessStopped(followCampaigns().then(() => shifts.get(FORMAT_1_QUEUE)?.ready()));
    if (!signal.aborted) log(`waiting for jobs, on ${plural(threads, "thread")}`);
    while (!signal.aborted) {
      await connection.unlessStopped(sleep(POLL_MILLISECONDS));
      if (!isPaused()) await connection.unlessStopped(followCampaigns().catch(onError));
    }
  } finally {
    await connection.close(...endShifts());
    pool.close();
  }
}
