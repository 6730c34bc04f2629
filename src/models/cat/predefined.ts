import {
  isAccess,
  isDirectional,
  type Fence,
  type Instruction,
  type MemoryOrder,
} from "../../program/instruction.js";
import type { Program } from "../../program/program.js";

/** The relations that an execution is made of. All others are defined from them, in `library.ts`. */
export const BASE_RELATIONS = [
  "po",
  "loc",
  "int",
  "ext",
  "rf",
  "co",
  "fr",
  "addr",
  "data",
  "ctrl",
  "rmw",
] as const;
export type BaseRelation = (typeof BASE_RELATIONS)[number];

const SIDES = ["r", "w", "rw"];

const ORDER_SETS: Readonly<Record<MemoryOrder, string>> = {
  relaxed: "RLX",
  consume: "CON",
  acquire: "ACQ",
  release: "REL",
  acq_rel: "ACQ_REL",
  seq_cst: "SC",
};

/** The sets that only make sense for C. `A` is not among them, since in herd's hardware models it stands for `X`. */
export const C_SETS: readonly string[] = [...Object.values(ORDER_SETS), "NA"];

/**
 * `_` is every event, `IW` the initial stores, and `FW` the last store to each address that the final state or the
 * filter mentions. An event is in any other set because of its instruction.
 */
export const BASE_SETS: readonly string[] = [
  ...[
    "_",
    "IW",
    "FW",
    "R",
    "W",
    "F",
    "X",
    "A",
    "AMO",
    "Locked",
    "Acq",
    "Rel",
    "AcqRel",
    "Commit",
    "Reconcile",
    "Fence.tso",
    "Fence.i",
  ],
  ...SIDES.flatMap((before) => SIDES.map((after) => `Fence.${before}.${after}`)),
  ...C_SETS,
];

export const INITIAL_STORE_SETS: readonly string[] = ["_", "IW", "W", "NA"];

export const BRANCH_SETS: readonly string[] = ["_"];

/** herd has an event for each conditional branch of RISC-V, and of no other dialect. `po \ r` can pass through it. */
export function isBranchEvent({ dialect }: Program, instruction: Instruction): boolean {
  return dialect === "RISCV" && instruction.kind === "jump" && instruction.condition !== undefined;
}

/** `writes` tells a compare-and-swap that succeeds from one that is only a load. */
export function setsOf(instruction: Instruction, writes: boolean): string[] {
  if (instruction.kind === "fence") {
    const { fence, order } = instruction;
    // As in herd, NA is whatever is not an atomic access.
    return ["_", "F", ...(order ? [ORDER_SETS[order], "NA"] : fenceSets(fence))];
  }
  if (!isAccess(instruction)) return [];
  const { kind, acquire } = instruction;
  // A failed amocas loses its .rl. Its .aq is still that of an atomic, and so RCsc.
  const hasFailed = kind === "rmw" && !writes;
  const release = instruction.release && !hasFailed;
  const sets = ["_"];
  if (kind === "load" || kind === "rmw") sets.push("R");
  if (writes) sets.push("W");
  if (kind === "load" ? instruction.reserves : kind !== "store" && (hasFailed ? acquire : writes))
    sets.push("X", "A");
  if (kind === "rmw" && writes) sets.push("AMO");
  if (instruction.locked) sets.push("Locked");
  if (acquire || release) sets.push(acquire && release ? "AcqRel" : acquire ? "Acq" : "Rel");
  const order = (hasFailed && instruction.failureOrder) || instruction.order;
  if (order) sets.push(...(order === "non-atomic" ? ["NA"] : ["A", ORDER_SETS[order]]));
  return sets;
}

/** Whether a fence can be in the set, or at an end of the relation. */
export function holdsFences(name: string): boolean {
  return /^(_|F|Commit|Reconcile|Fence\..*|po|int|ext|ctrl)$/.test(name) || C_SETS.includes(name);
}

function fenceSets(fence: Fence): string[] {
  if (isDirectional(fence) || fence === "i") return [`Fence.${fence.replace(",", ".")}`];
  return [fence, fence === "Commit" ? "Fence.rw.w" : "Fence.r.rw"];
}
