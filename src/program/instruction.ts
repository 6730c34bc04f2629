import type { Place } from "../text/errors.js";
import { registersIn, type Expression } from "./expression.js";
import type { Sequencing } from "./sequencing.js";
import type { Width } from "./value.js";

type AccessSet = "r" | "w" | "rw";

/** Named as in RISC-V: the accesses before it, then those after it. `tso` orders all but a store before a load. */
export type DirectionalFence = `${AccessSet},${AccessSet}` | "tso";

/** `i` is RISC-V's `fence.i`, which orders no data access. */
export type Fence = "Commit" | "Reconcile" | DirectionalFence | "i";

/** C's orders for an atomic access or a fence, without the prefix `memory_order_`. */
export const MEMORY_ORDERS = ["relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"] as const;
export type MemoryOrder = (typeof MEMORY_ORDERS)[number];

/** The orders that C allows for a load and for a store. Anything else may have any. */
export const LOAD_ORDERS = ["relaxed", "consume", "acquire", "seq_cst"] as const;
export const STORE_ORDERS = ["relaxed", "release", "seq_cst"] as const;

/** What the user wrote. Several instructions may come from one such cell. */
export interface Origin {
  /** Without label and comments. */
  readonly text: string;
  /** The label in front of it, such as the paper's `I1`. */
  readonly label?: string;
  /** Absent in a generated program. */
  readonly place?: Place;
}

/**
 * A cell of memory holds what was stored, cut to `width` and sign-extended. A load cuts it again and extends
 * it with the sign, or with zeros if it is `unsigned`. Without a `width`, as in the paper, an access takes a
 * whole value and overlaps no other address.
 */
export interface Access {
  readonly address: Expression;
  readonly width?: Width;
  /** RISC-V's `.aq` and `.rl`. */
  readonly acquire?: boolean;
  readonly release?: boolean;
  /** One half of an x86 locked instruction, which cat models see as a load and a store. */
  readonly locked?: boolean;
  /** On every access of a C test, and on no other. */
  readonly order?: MemoryOrder | "non-atomic";
}

/** Inside a read-modify-write, the register that holds the value read. */
export const OLD_VALUE = "$old";

/** Registers that a reader makes up start with `$`, and reports leave them out. */
export function isHiddenRegister(name: string): boolean {
  return name.startsWith("$");
}

/** A missing `target` discards the result. `to` is an index into the thread's code; its length means exit. */
export type Operation =
  | { readonly kind: "assign"; readonly target: string; readonly value: Expression }
  | { readonly kind: "jump"; readonly condition?: Expression; readonly to: number }
  // A fence of a C test has an `order`, which says all there is to say about it.
  | { readonly kind: "fence"; readonly fence: Fence; readonly order?: MemoryOrder }
  | ({
      readonly kind: "load";
      readonly target?: string;
      readonly unsigned?: boolean;
      readonly reserves?: boolean;
    } & Access)
  | ({ readonly kind: "store"; readonly value: Expression } & Access)
  // Writes `value` unless `condition` is 0, in which case it is a load. `target` gets the old value.
  | ({
      readonly kind: "rmw";
      readonly target?: string;
      readonly unsigned?: boolean;
      readonly value: Expression;
      readonly condition?: Expression;
      /** In a C test, the order that it has when it is a load. */
      readonly failureOrder?: MemoryOrder;
    } & Access)
  // A store-conditional is two instructions, so that fences can go around the half that succeeds.
  // The first either does nothing, or drops the reservation, sets `target` to 1 and jumps past the second.
  // By itself it is the choice of a weak compare-exchange to fail for no reason.
  | { readonly kind: "mayFail"; readonly target?: string; readonly to: number }
  // The second stores, drops the reservation and sets `target` to 0. A run in which it cannot does not count.
  | ({ readonly kind: "storeConditional"; readonly target?: string; readonly value: Expression } & Access);

export type Instruction = Operation & { readonly origin: Origin; readonly sequencing?: Sequencing };

export type AccessInstruction = Extract<Instruction, Access>;

export function isAccess<Given extends Operation>(instruction: Given): instruction is Extract<Given, Access> {
  return "address" in instruction;
}

/** The registers that an instruction reads. */
export function registersRead(instruction: Operation): string[] {
  return [
    ...("address" in instruction ? registersIn(instruction.address) : []),
    ...("value" in instruction ? registersIn(instruction.value) : []),
    ...("condition" in instruction && instruction.condition ? registersIn(instruction.condition) : []),
  ];
}

/** Whether a directional fence orders a read or write before it ahead of one after it. */
export function fenceOrders(fence: DirectionalFence, before: "r" | "w", after: "r" | "w"): boolean {
  if (fence === "tso") return before === "r" || after === "w";
  const comma = fence.indexOf(",");
  return fence.slice(0, comma).includes(before) && fence.slice(comma).includes(after);
}

export function isDirectional(fence: Fence): fence is DirectionalFence {
  return fence !== "Commit" && fence !== "Reconcile" && fence !== "i";
}

/** The register that an instruction sets. */
export function targetOf(instruction: Operation): string | undefined {
  return "target" in instruction ? instruction.target : undefined;
}

export function assignedIn(code: readonly Instruction[]): string[] {
  return [...new Set(code.map(targetOf))].filter((name) => name !== undefined);
}
