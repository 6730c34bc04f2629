import { FENCE_TAG, type Tag } from "../../models/cat/vocabulary.js";
import type { Fence } from "../../program/instruction.js";
import type { Vocabulary } from "../architecture.js";

/** C's orders for an atomic access or a fence, without the prefix `memory_order_`. */
export const MEMORY_ORDERS = ["relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"] as const;
export type MemoryOrder = (typeof MEMORY_ORDERS)[number];

/** The orders that C allows for a load and for a store. Anything else may have any. */
export const LOAD_ORDERS = ["relaxed", "consume", "acquire", "seq_cst"] as const;
export const STORE_ORDERS = ["relaxed", "release", "seq_cst"] as const;

export function spelt(order: MemoryOrder, isGccs: boolean): string {
  return isGccs ? `__ATOMIC_${order.toUpperCase()}` : `memory_order_${order}`;
}

const ORDER_TAGS: Readonly<Record<MemoryOrder, string>> = {
  relaxed: "RLX",
  consume: "CON",
  acquire: "ACQ",
  release: "REL",
  acq_rel: "ACQ_REL",
  seq_cst: "SC",
};

const asking = (asks: Fence): Tag => ({ ...FENCE_TAG, asks });

export const VOCABULARY: Vocabulary = {
  tags: {
    RLX: { onFences: true, asks: "none" },
    // A consume asks only that dependencies be kept.
    CON: asking("none"),
    ACQ: asking("r,rw"),
    REL: asking("rw,w"),
    ACQ_REL: asking("tso"),
    SC: asking("rw,rw"),
    A: {},
    NA: { onFences: true, onInitialStores: true },
    AMO: {},
  },
  definitions: {
    RMW: "R & W",
    // No test here has a mutex or one of Linux's annotations.
    ...Object.fromEntries(
      ["LK", "LKR", "LS", "LF", "UL", "RL", "RU", "annot"].map((name) => [name, "emptyset"]),
    ),
  },
};

export const NON_ATOMIC: readonly string[] = ["NA"];

export function atomicTags(order: MemoryOrder): string[] {
  return ["A", ORDER_TAGS[order]];
}

export function updateTags(order: MemoryOrder): string[] {
  return ["AMO", ...atomicTags(order)];
}

/** As in herd, NA is whatever is not an atomic access. */
export function fenceTags(order: MemoryOrder): string[] {
  return [ORDER_TAGS[order], "NA"];
}

/** The memory order among an event's tags. A non-atomic access has none. */
export function orderIn(tags: readonly string[] = []): MemoryOrder | undefined {
  return MEMORY_ORDERS.find((order) => tags.includes(ORDER_TAGS[order]));
}
