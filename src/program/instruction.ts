import type { Place } from "../text/errors.js";
import { registersIn, type Expression } from "./expression.js";
import type { Sequencing } from "./sequencing.js";
import type { Width } from "./value.js";

type AccessSet = "r" | "w" | "rw";

/** The accesses before it, then those after it. `tso` orders all but a store before a load. */
export type DirectionalFence = `${AccessSet},${AccessSet}` | "tso";

export const DIRECTIONAL_FENCES: readonly DirectionalFence[] = [
  "r,r", "r,w", "r,rw", "w,r", "w,w", "w,rw", "rw,r", "rw,w", "rw,rw", "tso",
]; // prettier-ignore

/** What any architecture's fence means to a table or a machine. `none` orders no access to data. */
export type Fence = "Commit" | "Reconcile" | DirectionalFence | "none";

/** The sets that an event is in for a cat model, besides `R`, `W` and `F`. Its architecture names them. */
export type Tags = readonly string[];

/** What the user wrote. Several instructions may come from one such cell. */
export interface Origin {
  /** Without label and comments. */
  readonly text: string;
  /** The label in front of it, such as the paper's `I1`. */
  readonly label?: string;
  /** Absent in a generated program. */
  readonly place?: Place;
  /** Its jump leaves the thread, and names no label. */
  readonly returns?: true;
  /** On an atomic access or a fence of C whose memory orders are the user's to choose. */
  readonly orders?: OrderSource;
}

/** Offsets into the `Source.text` of the file that the origin's `place` names. `to` is just past the end. */
export interface TextSpan {
  readonly from: number;
  readonly to: number;
}

/** `written` is the name of an order. `indirect` is a variable or the use of a macro, which may hold the whole call. */
export type OrderArgument =
  { readonly kind: "implicit" } | { readonly kind: "written" | "indirect"; readonly span: TextSpan };

export interface OrderSource {
  /** Absent for an operator on an atomic object, and for a call in the body of a macro. */
  readonly call?: { readonly name: TextSpan; readonly closingParenthesis: number };
  /** A compare-exchange has two: for success, then for failure. */
  readonly arguments: readonly OrderArgument[];
}

/**
 * A cell of memory holds what was stored, cut to `width` and sign-extended. A load cuts it again and extends
 * it with the sign, or with zeros if it is `unsigned`. Without a `width`, as in the paper, an access takes a
 * whole value and overlaps no other address.
 */
export interface Access {
  readonly address: Expression;
  readonly width?: Width;
  readonly tags?: Tags;
  /** What its annotation means to a table or a machine. A compare-and-swap that fails has no fence before it. */
  readonly fenceBefore?: DirectionalFence;
  readonly fenceAfter?: DirectionalFence;
}

export interface FenceOperation {
  readonly kind: "fence";
  readonly fence: Fence;
  readonly tags?: Tags;
}

/** Inside a read-modify-write, the register that holds the value read. */
export const OLD_VALUE = "$old";

/** The condition of a `select` that, to its architecture's own models, depends only on the side that it chooses. */
export const PICK_CONDITION = "$pick";

/** Registers that a reader makes up start with `$`, and reports leave them out. */
export function isHiddenRegister(name: string): boolean {
  return name.startsWith("$");
}

/**
 * Why a thread goes no further. After `wait` and `retry` its round has left no trace, so no other round need follow;
 * only after `wait` would the next be the same. `bound` leaves out rounds that may matter.
 */
export type StopCause = "assertion" | "bad-address" | "wait" | "retry" | "bound";

/** A missing `target` discards the result. `to` is an index into the thread's code; its length means exit. */
export type Operation =
  | {
      readonly kind: "assign";
      readonly target: string;
      readonly value: Expression;
      /** The dependencies of `value` go on as pick dependencies, which only cat models know. */
      readonly isPick?: boolean;
    }
  // For a cat model, a jump is an event only if it has `tags`.
  | {
      readonly kind: "jump";
      readonly condition?: Expression;
      readonly to: number;
      readonly tags?: Tags;
      /** It closes a loop that the user did not write, as in the wait of a `pthread_join`. */
      readonly implicit?: boolean;
      /** On a jump within one written instruction: what has a control dependency on it, in place of all that follows. */
      readonly controls?: "skipped" | "nothing";
    }
  // Stops the thread unless `condition` is 0, and adds no dependency. The run then has no final state, unless it `exits`.
  | {
      readonly kind: "stop";
      readonly cause: StopCause;
      readonly condition: Expression;
      readonly exits?: boolean;
    }
  | FenceOperation
  | ({
      readonly kind: "load";
      readonly target?: string;
      readonly unsigned?: boolean;
      readonly reserves?: boolean;
    } & Access)
  | ({
      readonly kind: "store";
      readonly value: Expression;
      /** On the second half of an atomic that is two events: the target of the first, which is the event just before. */
      readonly completes?: string;
    } & Access)
  // Writes `value` unless `condition` is 0, in which case it is a load. `target` gets the old value.
  | ({
      readonly kind: "rmw";
      readonly target?: string;
      readonly unsigned?: boolean;
      readonly value: Expression;
      readonly condition?: Expression;
      /** In place of `tags`, when it is only a load. */
      readonly failedTags?: Tags;
      /** Its `fenceBefore` stands even then. */
      readonly isFencedOnFailure?: boolean;
    } & Access)
  // A store-conditional is two instructions, so that fences can go around the half that succeeds.
  // The first either does nothing, or drops the reservation, sets `target` to 1 and jumps past the second.
  // By itself it is the choice of a weak compare-exchange to fail for no reason.
  | {
      readonly kind: "mayFail";
      readonly target?: string;
      readonly to: number;
      /** It only chooses between two ways on, and leaves the reservation. */
      readonly keepsReservation?: boolean;
    }
  // The second stores, drops the reservation and sets `target` to 0. A run in which it cannot does not count.
  | ({ readonly kind: "storeConditional"; readonly target?: string; readonly value: Expression } & Access);

export type Instruction = Operation & { readonly origin: Origin; readonly sequencing?: Sequencing };

export type AccessInstruction = Extract<Instruction, Access>;

export function isAccess<Given extends Operation>(instruction: Given): instruction is Extract<Given, Access> {
  return "address" in instruction;
}

/** The `select` that an instruction assigns, if that is on `PICK_CONDITION`. */
export function pickIn(instruction: Operation): Extract<Expression, { kind: "select" }> | undefined {
  if (instruction.kind !== "assign" || instruction.value.kind !== "select") return undefined;
  const { condition } = instruction.value;
  return condition.kind === "register" && condition.name === PICK_CONDITION ? instruction.value : undefined;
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
  return fence !== "Commit" && fence !== "Reconcile" && fence !== "none";
}

/** The register that an instruction sets. */
export function targetOf(instruction: Operation): string | undefined {
  return "target" in instruction ? instruction.target : undefined;
}

export function assignedIn(code: readonly Instruction[]): string[] {
  return [...new Set(code.map(targetOf))].filter((name) => name !== undefined);
}
