import type { CodePlace } from "../../program/ending.js";
import type { Instruction, StopCause } from "../../program/instruction.js";
import { areUnsequenced } from "../../program/sequencing.js";
import type { Literal } from "../circuit/circuit.js";
import type { EventSet } from "./paths.js";
import type { Term } from "./terms.js";

/** An access or fence that some run may execute. Within a thread, ids follow the order in which the code runs. */
export interface PossibleEvent {
  readonly id: number;
  readonly thread: number;
  readonly pc: number;
  /** Tells apart the copies of an instruction that one run executes. */
  readonly round: number;
  readonly instruction: Instruction;
  readonly executed: Literal;
  /** Differs from `executed` in a store only for a compare-and-swap. */
  readonly writes: Literal;
  readonly address?: Term;
  readonly read?: Term;
  readonly written?: Term;
  readonly dependencies: { readonly address: EventSet; readonly data: EventSet; readonly control: EventSet };
  /** For a store-conditional, its load-reserved. For the second half of an atomic, the first. */
  readonly reservation: EventSet;
}

/** Whether two events come from operands that C does not order. */
export function isUnsequenced(first: PossibleEvent, second: PossibleEvent): boolean {
  return (
    first.thread === second.thread &&
    first.round === second.round &&
    areUnsequenced(first.instruction.sequencing, second.instruction.sequencing)
  );
}

/** Program order, should both events be executed. */
export function precedes(first: PossibleEvent, second: PossibleEvent): boolean {
  return first.thread === second.thread && first.id < second.id && !isUnsequenced(first, second);
}

/** A jump that some run may execute. */
export interface PossibleJump {
  readonly thread: number;
  readonly instruction: Instruction;
  readonly executed: Literal;
  /** How many possible events come before it. */
  readonly position: number;
  /** What the earlier branches depend on. */
  readonly control: EventSet;
}

/** A place at which some run may go no further: a `stop`, or a jump at the loop bound. */
export interface PossibleStop {
  readonly thread: number;
  readonly pc: number;
  readonly cause: StopCause;
  readonly literal: Literal;
  /** For a wait, the events of its round. */
  readonly round: EventSet;
}

export function placeOf({ thread, pc }: Pick<PossibleEvent, "thread" | "pc">): CodePlace {
  return { thread, instruction: pc };
}
