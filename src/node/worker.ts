import "./install.js";
import type { Job } from "../host/job.js";

/** What a worker is sent. */
export interface Chunk {
  readonly moduleUrl: string;
  readonly context: unknown;
  readonly items: readonly unknown[];
  /** Shared with the pool: how many items the worker has started. */
  readonly started: Int32Array;
}

export default async function runChunk({ moduleUrl, context, items, started }: Chunk): Promise<unknown[]> {
  const { job } = (await import(moduleUrl)) as { job: Job<unknown, unknown, unknown> };
  const results: unknown[] = [];
  for (const item of items) {
    Atomics.add(started, 0, 1);
    results.push(await job.run(context, item));
  }
  return results;
}
