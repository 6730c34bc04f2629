import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { indexesFrom, prepare, type Stretch } from "../job.js";
import type { Plan } from "../plan.js";
import { FORMAT_VERSION } from "../state-file.js";
import { unansweredTally } from "../tally.js";
import { connect } from "./connection.js";
import { QUEUE_NAME, RANGE, stretchSchema } from "./protocol.js";

/** Jobs kept in the queue for each worker, so that none waits while a dead one's job is handed on. */
const JOBS_AHEAD = 32;
const POLL_MILLISECONDS = 50;
/** What a killed campaign leaves in Redis goes away after this many seconds. */
const KEEP = { age: 24 * 3600 };

interface Range {
  readonly id: string;
  readonly start: number;
  readonly end: number;
}

/** Hands out ranges of a plan's cases, and gives their results in order. */
export async function* runOnQueue(
  url: string,
  plan: Plan,
  start: number,
  end: number,
  signal: AbortSignal,
): AsyncGenerator<Stretch> {
  const { bullmq, connection } = await connect(url);
  const queue = new bullmq.Queue(QUEUE_NAME, { connection });
  // The connection comes back by itself, and commands wait for it.
  queue.on("error", () => {});
  const run = randomUUID();
  const ranges: Range[] = [];
  const submit = (range: Range): Promise<unknown> =>
    queue.add(
      "range",
      { version: FORMAT_VERSION, plan, start: range.start, end: range.end },
      { jobId: range.id, attempts: 2, removeOnComplete: KEEP, removeOnFail: KEEP },
    );

  let next = start;
  const advance = async (): Promise<Stretch | undefined> => {
    const ahead = JOBS_AHEAD * Math.max(2, await queue.getWorkersCount());
    for (; next < end && ranges.length < ahead; next += RANGE) {
      ranges.push({ id: `${run}-${next}`, start: next, end: Math.min(end, next + RANGE) });
      await submit(ranges.at(-1)!);
    }
    const stretch = await resultOf(queue, plan, ranges[0]!, submit);
    if (stretch) await queue.remove(ranges.shift()!.id);
    else await sleep(POLL_MILLISECONDS);
    return stretch;
  };

  // While Redis is away a command never settles, and Ctrl-C must still work.
  let giveUp = (): void => {};
  const onAbort = (): void => giveUp();
  signal.addEventListener("abort", onAbort);
  try {
    while (!signal.aborted && (next < end || ranges.length > 0)) {
      const stretch = await new Promise<Stretch | undefined>((resolve, reject) => {
        giveUp = () => resolve(undefined);
        advance().then(resolve, reject);
      });
      if (stretch) yield stretch;
    }
  } finally {
    signal.removeEventListener("abort", onAbort);
    next = end;
    await Promise.race([
      Promise.allSettled(ranges.map(({ id }) => queue.remove(id))),
      sleep(2000, undefined, { ref: false }),
    ]);
    connection.disconnect();
  }
}

/** Nothing while the job is still to be done. */
async function resultOf(
  queue: Queue,
  plan: Plan,
  range: Range,
  submit: (range: Range) => Promise<unknown>,
): Promise<Stretch | undefined> {
  const job = await queue.getJob(range.id);
  // Redis was restarted or flushed.
  if (!job) return void (await submit(range));
  if (!job.finishedOn) return undefined;
  const { data } = stretchSchema.safeParse(job.returnvalue);
  const isWithin = (index: number): boolean => range.start <= index && index < range.end;
  if (data && (data.refutedAt ? isWithin(data.refutedAt[0]) : data.end === range.end)) return data;
  const { cases } = prepare(plan);
  const programs = [...indexesFrom(range.start, range.end)].reduce(
    (sum, index) => sum + cases.at(index).length,
    0,
  );
  const why = `the workers failed on the range from here: ${job.failedReason || "the result is not valid"}`;
  return { end: range.end, tally: unansweredTally(range.start, why, programs) };
}
