import { Piscina } from "piscina";
import { chunked } from "../host/chunks.js";
import type { Job, Pool } from "../host/job.js";
import { messageOf } from "../text/errors.js";
import type { Chunk } from "./worker.js";

/** Chunks under way for each worker, so that one slow item does not leave the other workers idle. */
const CHUNKS_AHEAD = 16;

/** Worker threads. One that crashes or overruns is replaced, and each of its items is tried once more, alone. */
export class ThreadPool implements Pool {
  private isOpen = true;

  private readonly threads: Piscina;

  constructor(workers: number) {
    const filename = new URL("./worker.js", import.meta.url).href;
    this.threads = new Piscina({ filename, minThreads: workers, maxThreads: workers, recordTiming: false });
    // A worker that dies between chunks has lost nothing.
    this.threads.on("error", () => {});
  }

  async *run<Context, Item, Result>(
    job: Job<Context, Item, Result>,
    context: Context,
    items: Iterable<Item>,
    chunkSize: number,
    signal?: AbortSignal,
  ): AsyncGenerator<Result> {
    const isWanted = (): boolean => this.isOpen && !signal?.aborted;
    const attempt = async (chunk: Item[], isRetry: boolean): Promise<Result[]> => {
      try {
        return (await this.runWatched(
          job.moduleUrl,
          context,
          chunk,
          job.secondsAllowed(context),
          signal,
        )) as Result[];
      } catch (error) {
        if (!isWanted()) return [];
        if (isRetry) return [job.lost(context, chunk[0]!, `two workers failed on it: ${messageOf(error)}`)];
        return (await Promise.all(chunk.map((item) => attempt([item], true)))).flat();
      }
    };
    const chunks = chunked(items, chunkSize);
    const underWay: Promise<Result[]>[] = [];
    while (isWanted()) {
      for (
        let next;
        underWay.length < CHUNKS_AHEAD * this.threads.maxThreads && !(next = chunks.next()).done;
      ) {
        underWay.push(attempt(next.value, false));
      }
      const results = await underWay.shift();
      if (!results || !isWanted()) return;
      yield* results;
    }
  }

  close(): void {
    if (this.isOpen) void this.threads.destroy();
    this.isOpen = false;
  }

  /** Runs a chunk, and ends its worker if one item takes longer than allowed or the signal comes. */
  private async runWatched(
    moduleUrl: string,
    context: unknown,
    items: unknown[],
    seconds: number,
    signal: AbortSignal | undefined,
  ): Promise<unknown> {
    const chunk: Chunk = { moduleUrl, context, items, started: new Int32Array(new SharedArrayBuffer(4)) };
    const overrun = new AbortController();
    let seen = { count: 0, at: 0 };
    const watch = setInterval(() => {
      const count = Atomics.load(chunk.started, 0);
      if (signal?.aborted) overrun.abort();
      else if (count !== seen.count) seen = { count, at: performance.now() };
      else if (count > 0 && performance.now() - seen.at > seconds * 1000) overrun.abort();
    }, 250);
    try {
      return await this.threads.run(chunk, { signal: overrun.signal });
    } catch (error) {
      throw overrun.signal.aborted ? new Error(`it ran for more than ${seconds} s`) : error;
    } finally {
      clearInterval(watch);
    }
  }
}
