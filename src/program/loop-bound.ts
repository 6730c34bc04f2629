/** How often each target has been reached by a backward jump. */
export type BackwardJumps = ReadonlyMap<number, number>;

/** The counts after control passes from one `pc` to another, or nothing if the loop bound cuts the run off there. */
export function countJump(
  jumps: BackwardJumps,
  from: number,
  to: number,
  unroll: number,
): BackwardJumps | undefined {
  if (to > from) return jumps;
  const taken = jumps.get(to) ?? 0;
  return taken < unroll ? new Map(jumps).set(to, taken + 1) : undefined;
}
