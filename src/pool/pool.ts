import { setImmediate as nextTurn } from "node:timers/promises";
import type { Piscina } from "piscina";
import type { Chunk, Job } from "./job.js";

export interface PoolOptions {
  /** With one, the items run on this thread and no pool starts. */
  readonly workers: number;
  /** Items sent to a worker at a time. */
  readonly chunkSize: number;
  /** Ends the results early, without an error. */
  readonly signal?: AbortSignal;
}

/** Chunks under way for each worker, so that one slow item does not leave the other workers idle. */
const CHUNKS_AHEAD = 16;

/** The result of each item, in the order of the items, whatever the number of workers. */
export async function* runJob<Context, Item, Result>(
  job: Job<Context, Item, Result>,
  context: Context,
  items: Iterable<Item>,
  { workers, chunkSize, signal }: PoolOptions,
): AsyncGenerator<Result> {
  if (workers <= 1) {
    for (const item of items) {
      if (signal?.aborted) return;
      yield await job.run(context, item);
      // Lets signals and output be handled.
      await nextTurn();
    }
    return;
  }

  const { Piscina } = await import("piscina");
  const filename = new URL("worker.js", import.meta.url).href;
  const pool = new Piscina({ filename, minThreads: workers, maxThreads: workers, recordTiming: false });
  // A worker that dies between chunks is replaced, and has lost nothing.
  pool.on("error", () => {});
  let isOpen = true;
  const stop = (): void => {
    if (isOpen) void pool.destroy();
    isOpen = false;
  };
  signal?.addEventListener("abort", stop);

  const attempt = async (chunk: Item[], isRetry: boolean): Promise<Result[]> => {
    try {
      return (await runWatched(pool, job.moduleUrl, context, chunk, job.secondsAllowed(context))) as Result[];
    } catch (error) {
      if (!isOpen) return [];
      if (isRetry)
        return [job.lost(context, chunk[0]!, error instanceof Error ? error.message : String(error))];
      return (await Promise.all(chunk.map((item) => attempt([item], true)))).flat();
    }
  };

  try {
    const chunks = chunked(items, chunkSize);
    const underWay: Promise<Result[]>[] = [];
    while (!signal?.aborted) {
      for (let next; underWay.length < CHUNKS_AHEAD * workers && !(next = chunks.next()).done;) {
        underWay.push(attempt(next.value, false));
      }
      const results = await underWay.shift();
      if (!results || !isOpen) return;
      yield* results;
    }
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}

/** Runs a chunk, and ends its worker if one item takes longer than allowed. */
async function runWatched(
  pool: Piscina,
  moduleUrl: string,
  context: unknown,
  items: unknown[],
  seconds: number,
): Promise<unknown> {
  const chunk: Chunk = { moduleUrl, context, items, started: new Int32Array(new SharedArrayBuffer(4)) };
  const overrun = new AbortController();
  let seen = { count: 0, at: 0 };
  const watch = setInterval(() => {
    const count = Atomics.load(chunk.started, 0);
    if (count !== seen.count) seen = { count, at: performance.now() };
    else if (count > 0 && performance.now() - seen.at > seconds * 1000) overrun.abort();
  }, 250);
  try {
    return await pool.run(chunk, { signal: overrun.signal });
  } catch (error) {
    throw overrun.signal.aborted ? new Error(`it ran for more than ${seconds} s`) : error;
  } finally {
    clearInterval(watch);
  }
}

function* chunked<Item>(items: Iterable<Item>, size: number): Generator<Item[]> {
  let chunk: Item[] = [];
  for (const item of items) {
    if (chunk.push(item) < size) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}
