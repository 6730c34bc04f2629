/** Every stated limit. Past one, the tool refuses or answers `unknown`, and names the limit. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 20,
  /** Depth of an expression, a condition or a block. */
  nesting: 256,
  threads: 2048,
  /** Instructions in a whole program, after loops are unrolled. */
  instructions: 50_000,
  /** Accesses and fences in a whole program, after loops are unrolled. */
  events: 10_000,
  unroll: 1000,
} as const;
