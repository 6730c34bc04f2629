import { FORMAT_1_QUEUE } from "./protocol.js";
import type { Connection } from "./connection.js";

// Each campaign has a queue of its own, and a lease that its coordinator renews. Workers serve only queues with a
// lease, and every key has a time to live, so a killed coordinator leaves neither work nor data behind.

const LEASE_MILLISECONDS = 10_000;
/** Long enough for the workers to have left before the jobs go. */
const KEY_MILLISECONDS = 2 * LEASE_MILLISECONDS;

/** The set of the queues' names. */
const QUEUES = `bull:${FORMAT_1_QUEUE}:queues`;

const keyOf = (queue: string, part: string): string => `bull:${queue}:${part}`;

/** The set of what workers said as they declined the queue's jobs. */
export const declinesKey = (queue: string): string => keyOf(queue, "declines");

function keysOf({ bullmq }: Connection, queue: string, jobIds: readonly string[]): string[] {
  // One key times the search for dead workers' jobs by its own expiry, which must not be put off.
  const own = Object.values(new bullmq.QueueKeys().getKeys(queue)).filter(
    (key) => !key.endsWith(":stalled-check"),
  );
  return [...own, declinesKey(queue), ...jobIds.map((id) => keyOf(queue, id))];
}

export async function takeLease({ redis }: Connection, queue: string): Promise<void> {
  await redis.set(keyOf(queue, "lease"), "", "PX", LEASE_MILLISECONDS);
}

/** False if the lease has lapsed, after which the queue may have lost any part of itself. */
export async function renewLease(
  connection: Connection,
  queue: string,
  jobIds: readonly string[],
): Promise<boolean> {
  const { redis } = connection;
  if (!(await redis.set(keyOf(queue, "lease"), "", "PX", LEASE_MILLISECONDS, "XX"))) return false;
  await Promise.all([redis.sadd(QUEUES, queue), expireKeys(connection, queue, jobIds)]);
  return true;
}

/** A key that is made anew has no time to live, so this is done again and again. */
export async function expireKeys(
  connection: Connection,
  queue: string,
  jobIds: readonly string[],
): Promise<void> {
  const keys = [QUEUES, ...keysOf(connection, queue, jobIds)];
  await Promise.all(keys.map((key) => connection.redis.pexpire(key, KEY_MILLISECONDS)));
}

/** It takes no script and no memory, so a server that is full still does it. */
export async function removeQueue(
  connection: Connection,
  queue: string,
  jobIds: readonly string[] = [],
): Promise<void> {
  const { redis } = connection;
  await Promise.all([
    redis.del(keyOf(queue, "lease"), ...keysOf(connection, queue, jobIds)),
    redis.srem(QUEUES, queue),
  ]);
}

export async function leasedQueues({ redis }: Connection): Promise<string[]> {
  const queues = await redis.smembers(QUEUES);
  const leases = await Promise.all(queues.map((queue) => redis.exists(keyOf(queue, "lease"))));
  return queues.filter((_, index) => leases[index]);
}
