import type { Job } from "../host/job.js";
import { cores, runJob } from "../host/run-job.js";

/** A pool starts only if it should save more than this, which is what starting and warming it up costs. */
const SECONDS_FOR_A_POOL = 5;

const QUICK_MILLISECONDS = 25;
const MOST_AT_ONCE = 16;

/**
 * The job's results in order. Unless told how many workers to use, it starts alone and sees how long the items take.
 * `runHere` stands for the job's `run` on this thread.
 */
export async function* spread<Context, Item, Result>(
  job: Job<Context, Item, Result>,
  context: Context,
  items: readonly Item[],
  jobs: number | undefined,
  runHere?: Job<Context, Item, Result>["run"],
): AsyncGenerator<Result> {
  const most = Math.min(items.length, jobs ?? cores());
  let done = 0;
  if (jobs === undefined || most === 1) {
    const began = performance.now();
    const here = runHere ? { ...job, run: runHere } : job;
    for await (const result of runJob(here, context, items, { workers: 1, chunkSize: 1 })) {
      yield result;
      const seconds = (performance.now() - began) / 1000;
      const secondsLeft = (seconds / ++done) * (items.length - done);
      // An early guess is far too high, while Z3 warms up.
      const isLong = Math.min(seconds, secondsLeft * (1 - 1 / most)) > SECONDS_FOR_A_POOL;
      if (isLong && items.length - done > 1) break;
    }
  }
  const rest = items.slice(done);
  const workers = Math.min(rest.length, most);
  yield* runJob(job, context, rest, {
    workers,
    chunkSize: Math.min(16, Math.floor(rest.length / (8 * most)) || 1),
  });
}

/** While items are quick, several are asked at once if they `canShare` a watchdog. */
export async function* severalAtOnce<Item, Result>(
  items: Iterable<Item>,
  canShare: boolean,
  answer: (item: Item, isAlone: boolean) => Promise<Result>,
): AsyncGenerator<Result> {
  const rest = items[Symbol.iterator]();
  for (let atOnce = 1; ;) {
    const began = performance.now();
    const results: Promise<Result>[] = [];
    for (let next; results.length < atOnce && !(next = rest.next()).done;)
      results.push(answer(next.value, atOnce === 1));
    if (results.length === 0) return;
    for (const result of results) yield await result;
    const isQuick = performance.now() - began < atOnce * QUICK_MILLISECONDS;
    atOnce = canShare && isQuick ? Math.min(2 * atOnce, MOST_AT_ONCE) : 1;
  }
}
