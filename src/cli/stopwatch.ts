/** Counts the time during which any thread is at one task, so that waiting for a worker costs the task nothing. */
export type Stopwatch = BigInt64Array;

/** Its two cells, in nanoseconds. */
const [SPENT, COUNTED_TO] = [0, 1];

export function newStopwatch(): Stopwatch {
  return new BigInt64Array(new SharedArrayBuffer(2 * BigInt64Array.BYTES_PER_ELEMENT));
}

/** This thread is now at the task. Each call of the result counts up to the present, and gives the seconds spent. */
export function startTiming(stopwatch: Stopwatch): () => number {
  const started = process.hrtime.bigint();
  return () => {
    const now = process.hrtime.bigint();
    const countedTo = Atomics.exchange(stopwatch, COUNTED_TO, now);
    const more = now - (countedTo > started ? countedTo : started);
    return Number(Atomics.add(stopwatch, SPENT, more) + more) / 1e9;
  };
}
