import type { Tags } from "../../../program/instruction.js";
import type { SourceEditor, Strength } from "../../source-editor.js";
import {
  atomicTags,
  fenceTags,
  LOAD_ORDERS,
  MEMORY_ORDERS,
  STORE_ORDERS,
  updateTags,
  type MemoryOrder,
} from "../vocabulary.js";

export const STRENGTH: Readonly<Record<MemoryOrder, Strength>> = {
  relaxed: 0b0000,
  consume: 0b0001,
  acquire: 0b0011,
  release: 0b0100,
  acq_rel: 0b0111,
  seq_cst: 0b1111,
};

export function orderOf(strength: Strength): MemoryOrder {
  return MEMORY_ORDERS.find((order) => STRENGTH[order] === strength)!;
}

/** Compilers treat consume as acquire, so no repair chooses it. */
export function choicesAmong(orders: readonly MemoryOrder[]): MemoryOrder[] {
  return MEMORY_ORDERS.filter((order) => order !== "consume" && orders.includes(order));
}

/** Whether a compare-exchange may have these orders: gcc's reading of "no stronger than", which is C11's rule. */
export function mayFailWith(success: Strength, failure: Strength): boolean {
  return failure <= success;
}

const EVENTS: readonly [string[], readonly MemoryOrder[], (order: MemoryOrder) => Tags][] = [
  [["R"], LOAD_ORDERS, atomicTags],
  [["W"], STORE_ORDERS, atomicTags],
  [["R", "W"], MEMORY_ORDERS, updateTags],
  [["F"], MEMORY_ORDERS, fenceTags],
];

export function strengthenings(): SourceEditor["steps"] {
  return EVENTS.flatMap(([sets, orders, tagsOf]) => {
    const setsWith = (order: MemoryOrder): string[] => ["_", ...sets, ...tagsOf(order)];
    return orders.flatMap((weak) =>
      choicesAmong(orders)
        .filter((strong) => strong !== weak && (STRENGTH[weak] & ~STRENGTH[strong]) === 0)
        .map((strong): [string[], string[]] => [setsWith(weak), setsWith(strong)]),
    );
  });
}
