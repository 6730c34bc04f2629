import "../node/install.js";
import type { Chunk, Job } from "./job.js";

export default async function runChunk({ moduleUrl, context, items, started }: Chunk): Promise<unknown[]> {
  const { job } = (await import(moduleUrl)) as { job: Job<unknown, unknown, unknown> };
  const results: unknown[] = [];
  for (const item of items) {
    Atomics.add(started, 0, 1);
    results.push(await job.run(context, item));
  }
  return results;
}
