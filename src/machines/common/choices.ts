/** A rule's predicate gives every choice with which the rule can fire. With none, it cannot. */
export const NEVER: readonly number[] = [];
const ONE_WAY: readonly number[] = [0];

/** The predicate of a rule that has nothing to choose. */
export function when(holds: boolean): readonly number[] {
  return holds ? ONE_WAY : NEVER;
}
