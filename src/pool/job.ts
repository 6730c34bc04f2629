/** Work that can be spread over workers. The context, the items and the results are plain data. */
export interface Job<Context, Item, Result> {
  /** The module that exports this job as `job`, for a worker to import. It must be an entry of the bundled command. */
  readonly moduleUrl: string;
  run(context: Context, item: Item): Promise<Result>;
  /** How long an item may take before its worker counts as hung. */
  secondsAllowed(context: Context): number;
  /** The result for an item that has cost two workers. */
  lost(context: Context, item: Item, why: string): Result;
}

/** What a worker is sent. */
export interface Chunk {
  readonly moduleUrl: string;
  readonly context: unknown;
  readonly items: readonly unknown[];
  /** Shared with the pool: how many items the worker has started. */
  readonly started: Int32Array;
}
