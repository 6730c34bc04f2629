/** Why no instruction commits in a cycle, under the paper's names. */
export const STALLS = ["empty", "exe", "pendSt", "flushLS", "flushInv", "flushRep"] as const;
export type Stall = (typeof STALLS)[number];
export type Flush = Extract<Stall, `flush${string}`>;

/** What a cycle at the commit slot counts as. */
export const SLOT_STATES = ["active", ...STALLS] as const;
export type SlotState = (typeof SLOT_STATES)[number];

const COUNTS = [
  ...SLOT_STATES,
  "instructions",
  "mispredictions",
  /** Loads killed. */
  "kills",
  "stores",
  "earlyStores",
  /** From each early commit until its store reached the commit slot. */
  "earlyCycles",
] as const;

/** What one core has counted. */
export type Counts = Record<(typeof COUNTS)[number], number>;

export function noCounts(): Counts {
  return { ...ZEROS };
}

const ZEROS = Object.fromEntries(COUNTS.map((name) => [name, 0])) as Counts;

export function addCounts(sum: Counts, more: Counts): void {
  for (const name of COUNTS) sum[name] += more[name];
}

/** Of one fence of one thread. */
export interface FenceCounts {
  executed: number;
  /** The cycles for which it waited at the commit slot, or kept a load from issuing. */
  stalled: number;
}
