import { isAccess, isDirectional, type Fence, type Instruction } from "../../program/instruction.js";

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

/** The sets that an event belongs to because of its instruction. `_` is every event, and `IW` the initial stores. */
export const BASE_SETS: readonly string[] = [
  ...[
    "_",
    "IW",
    "R",
    "W",
    "F",
    "X",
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
];

export const INITIAL_STORE_SETS: readonly string[] = ["_", "IW", "W"];

/** `writes` tells a compare-and-swap that succeeds from one that is only a load. */
export function setsOf(instruction: Instruction, writes: boolean): string[] {
  if (instruction.kind === "fence") return ["_", "F", ...fenceSets(instruction.fence)];
  if (!isAccess(instruction)) return [];
  const { kind, acquire, release } = instruction;
  const sets = ["_"];
  if (kind === "load" || kind === "rmw") sets.push("R");
  if (writes) sets.push("W");
  if (kind === "load" ? instruction.reserves : kind !== "store" && writes) sets.push("X");
  if (kind === "rmw" && writes) sets.push("AMO");
  if (instruction.locked) sets.push("AMO", "Locked");
  if (acquire || release) sets.push(acquire && release ? "AcqRel" : acquire ? "Acq" : "Rel");
  return sets;
}

function fenceSets(fence: Fence): string[] {
  if (isDirectional(fence) || fence === "i") return [`Fence.${fence.replace(",", ".")}`];
  return [fence, fence === "Commit" ? "Fence.rw.w" : "Fence.r.rw"];
}
