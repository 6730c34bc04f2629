import { host } from "./host.js";
import type { Job } from "./job.js";

export interface JobOptions {
  /** With one, or on a host that has none, the items run on this thread. */
  readonly workers: number;
  /** The most items sent to a worker at a time. */
  readonly chunkSize: number;
  /** Ends the results early, without an error. */
  readonly signal?: AbortSignal;
}

/** How many workers can run at once. */
export function cores(): number {
  return host().workers?.cores() ?? 1;
}

/** The result of each item, in the order of the items, whatever the number of workers. */
export async function* runJob<Context, Item, Result>(
  job: Job<Context, Item, Result>,
  context: Context,
  items: Iterable<Item>,
  { workers, chunkSize, signal }: JobOptions,
): AsyncGenerator<Result> {
  const pool = workers > 1 ? await host().workers?.start(workers) : undefined;
  if (!pool) {
    if (signal?.aborted) return;
    for await (const result of job.run(context, items)) {
      yield result;
      // Lets signals and output be handled.
      await host().nextTurn();
      if (signal?.aborted) return;
    }
    return;
  }
  const close = (): void => pool.close();
  signal?.addEventListener("abort", close);
  try {
    if (!signal?.aborted) yield* pool.run(job, context, items, chunkSize);
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
}
