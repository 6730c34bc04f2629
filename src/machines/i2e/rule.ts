import type { FenceMapping } from "../../program/passes/map-fences.js";
import type { Cell } from "../common/cells.js";
import { NEVER } from "../common/choices.js";
import type { Move } from "../common/machine.js";
import type { Processor, I2eState, StoreList } from "./state.js";

/** One of the paper's operations. */
export interface Rule {
  readonly name: string;
  /** Every choice with which the rule can fire on `p`. Where that picks a store, it is the store's tag. */
  readonly predicate: (p: Processor, state: I2eState) => readonly number[];
  readonly action: (p: Processor, state: I2eState, choice: number) => void;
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
}

/**
 * The predicate "the next instruction is a load", with a choice for each store that a load of `a` may return.
 * As an extension, a compare-and-swap counts as a load of the values on which it fails.
 */
export function whenLoad(readable: (p: Processor, state: I2eState, a: Cell) => StoreList): Rule["predicate"] {
  return (p, state) => {
    if (!p.s.mayLoad) return NEVER;
    const tags: number[] = [];
    for (const { word, tag } of readable(p, state, p.s.cell!)) if (p.s.loads(word)) tags.push(tag);
    return tags;
  };
}

/** Appends each way in which the rule can fire on `p`. */
export function addMoves(moves: Move[], rule: Rule | undefined, p: Processor, state: I2eState): Move[] {
  if (!rule) return moves;
  for (const choice of rule.predicate(p, state)) moves.push({ rule: rule.name, processor: p.index, choice });
  return moves;
}
