/** The `id`s from `from` up to, but not including, `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** On an access or fence of a C test that is unsequenced with another of the same full expression. */
export interface Sequencing {
  /** Rises along the thread's code. */
  readonly id: number;
  /** The accesses and fences that stand before this one in the code, and that C does not put before it. */
  readonly notAfter: readonly Span[];
}

/** Whether C leaves two instructions of one thread unordered, within one evaluation of their expression. */
export function areUnsequenced(first: Sequencing | undefined, second: Sequencing | undefined): boolean {
  if (!first || !second) return false;
  const [{ id }, { notAfter }] = first.id < second.id ? [first, second] : [second, first];
  return notAfter.some(({ from, to }) => from <= id && id < to);
}
