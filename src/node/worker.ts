import "./install.js";
import type { Job } from "../host/job.js";

/** What a worker is sent. */
export interface Chunk {
  readonly moduleUrl: string;
  readonly context: unknown;
  readonly items: readonly unknown[];
  /** Shared with the pool: the item that the worker is on, counted from 1. */
  readonly started: Int32Array;
}

export default async function runChunk({ moduleUrl, context, items, started }: Chunk): Promise<unknown[]> {
  const { job } = (await import(moduleUrl)) as { job: Job<unknown, unknown, unknown> };
  const results: unknown[] = [];
  Atomics.add(started, 0, 1);
  for await (const result of job.run(context, items)) {
    results.push(result);
    Atomics.add(started, 0, 1);
  }
  return results;
}
