import type { Instruction } from "../../program/instruction.js";
import type { Width } from "../../program/value.js";
import type { CoreFence } from "../cores.js";
import type { Compute } from "./arithmetic.js";
import type { Word } from "./word.js";

export const UNITS = ["alu", "fpu", "branch", "load", "store"] as const;
export type UnitName = (typeof UNITS)[number];

export const NONE = -1;

/**
 * One instruction of the simulated core. `a`, `b`, `c` and `target` index its registers, among which are the constants.
 * All kinds have all fields, so that the engine sees objects of one shape.
 *
 * | Kind | Does |
 * | --- | --- |
 * | `compute` | `target = compute(a, b, c)` |
 * | `branch`, `jump` | Goes to `to`; a branch only if `compute(a, b)` is not 0 |
 * | `check` | Stops the run unless `compute(a, b)` is 0 |
 * | `load` | `target = compute(memory[a + b])` |
 * | `store` | `memory[a + b] = compute(c)` |
 * | `atomic` | Its `instruction`, on `a + b`, at the commit slot. A store-conditional that fails goes to `to`. |
 * | `fence` | Its `fence` |
 */
export interface MicroOp {
  readonly kind: "compute" | "branch" | "jump" | "check" | "load" | "store" | "atomic" | "fence";
  /** An index into `UNITS`. A fence needs none. */
  readonly unit: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly target: number;
  readonly compute: Compute;
  readonly to: number;
  readonly width: Width | undefined;
  readonly fence: CoreFence | undefined;
  /** Its result is only a part of an expression, which may not need it. */
  readonly isPartial: boolean;
  /** The instruction of the program that it is a part of. */
  readonly instruction: Instruction;
}

/** A thread as a core runs it. */
export interface Code {
  readonly ops: readonly MicroOp[];
  /** The initial content of each register. */
  readonly registers: readonly Word[];
  /** The index of each register that the thread names. */
  readonly names: ReadonlyMap<string, number>;
}
