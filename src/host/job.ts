/** Work that can be spread over workers. The context, the items and the results are plain data. */
export interface Job<Context, Item, Result> {
  /** The module that exports this job as `job`, for a worker to import. It must be an entry of the bundled command. */
  readonly moduleUrl: string;
  /** A result for each item, in order. It may end after a result that makes its reader stop. */
  run(context: Context, items: Iterable<Item>): AsyncIterable<Result>;
  /** How long an item may take before its worker counts as hung. */
  secondsAllowed(context: Context): number;
  /** The result for an item that has cost two workers. */
  lost(context: Context, item: Item, why: string): Result;
}

/** Workers that have been started. */
export interface Pool {
  /** The results in the order of the items. They end early if the pool is closed or the signal comes. */
  run<Context, Item, Result>(
    job: Job<Context, Item, Result>,
    context: Context,
    items: Iterable<Item>,
    chunkSize: number,
    signal?: AbortSignal,
  ): AsyncIterable<Result>;
  /** Stops the items under way. */
  close(): void;
}
