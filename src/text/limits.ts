/** Every stated limit. Past one, the tool refuses or answers `unknown`, and names the limit. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 20,
  /** A litmus7 log, once it is unpacked. */
  logBytes: 256 * 2 ** 20,
  /** Depth of an expression, a condition or a block. */
  nesting: 256,
  threads: 2048,
  /** Instructions in a whole program, after loops are unrolled. */
  instructions: 50_000,
  /** Accesses and fences in a whole program, after loops are unrolled. */
  events: 10_000,
  unroll: 1000,
  /** Terms of a cat model, after its functions are applied. */
  modelTerms: 50_000,
  /** Gates and clauses in one query. */
  constraints: 4_000_000,
  /** Final states that `outcomes` lists for one test. */
  finalStates: 100_000,
  /** Values that it lists for a register or cell whose values cannot be worked out in advance. */
  unlistedValues: 256,
} as const;

export const TOO_DEEP = `this is nested deeper than the limit of ${LIMITS.nesting}`;
export const TOO_MANY_THREADS = `the program has more than the limit of ${LIMITS.threads} threads`;
export const TOO_MANY_INSTRUCTIONS = `the program has more than the limit of ${LIMITS.instructions} instructions`;
