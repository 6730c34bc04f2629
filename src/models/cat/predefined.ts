import type { Instruction, Operation } from "../../program/instruction.js";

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

/** The sets that only make sense for C. `A` is not among them, since in herd's hardware models it stands for `X`. */
const C_SETS: readonly string[] = ["RLX", "CON", "ACQ", "REL", "ACQ_REL", "SC", "NA"];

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

export function isBranchEvent(instruction: Instruction): boolean {
  return instruction.kind === "jump" && instruction.tags !== undefined;
}

/** `writes` tells a compare-and-swap that succeeds from one that is only a load. */
export function setsOf(operation: Operation, writes: boolean): readonly string[] {
  if (operation.kind === "assign" || operation.kind === "mayFail") return [];
  const { kind } = operation;
  const tags = (kind === "rmw" && !writes ? operation.failedTags : operation.tags) ?? [];
  const sets = ["_", ...tags];
  if (kind === "fence") sets.push("F");
  if (kind === "load" || kind === "rmw") sets.push("R");
  if (writes) sets.push("W");
  return sets;
}

/** Whether a fence can be in the set, or at an end of the relation. */
export function holdsFences(name: string): boolean {
  return /^(_|F|Commit|Reconcile|Fence\..*|po|int|ext|ctrl)$/.test(name) || C_SETS.includes(name);
}
