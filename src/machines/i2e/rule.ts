import type { FenceMapping } from "../../program/passes/rewrite.js";
import type { Move } from "../common/machine.js";
import type { Processor, I2eState, StoreList } from "./state.js";

/** One of the paper's operations. */
export interface Rule {
  readonly name: string;
  /** Every choice with which the rule can fire on `p`. Where that picks a store, it is the store's tag. */
  predicate(p: Processor, state: I2eState): readonly number[];
  action(p: Processor, state: I2eState, choice: number): void;
}

export interface Rules {
  readonly nm: Rule;
  readonly ld: Rule;
  readonly st: Rule;
  readonly com: Rule;
  readonly rec: Rule;
  readonly rmw: Rule;
  readonly stCond: Rule;
  readonly deqSb?: Rule;
  readonly copy?: Rule;
}

export interface Definition {
  readonly name: string;
  readonly fences: FenceMapping;
  readonly rules: Rules;
  readonly buffers: readonly ("sb" | "ib")[];
  /** Whether a store must wait in `sb` for older stores to other addresses. */
  readonly drainsInOrder: boolean;
  /** Whether the arguments in `scheduled.ts` hold of these rules. */
  readonly isSchedulable: boolean;
}

export const NEVER: readonly number[] = [];
const ONE_WAY: readonly number[] = [0];

/** The predicate of a rule that has nothing to choose. */
export function when(holds: boolean): readonly number[] {
  return holds ? ONE_WAY : NEVER;
}

/** The choices of a load that can see `sources`. A compare-and-swap keeps those on which it fails. */
export function loadOf(p: Processor, sources: StoreList): readonly number[] {
  const tags: number[] = [];
  for (const { word, tag } of sources) if (p.s.loads(word)) tags.push(tag);
  return tags;
}

/** Appends each way in which the rule can fire on `p`. */
export function addMoves(moves: Move[], rule: Rule | undefined, p: Processor, state: I2eState): Move[] {
  if (!rule) return moves;
  for (const choice of rule.predicate(p, state)) moves.push({ rule: rule.name, processor: p.index, choice });
  return moves;
}
