import type { Instruction, Operation } from "../../program/instruction.js";
import type { BaseNode } from "./cat-model.js";

/** By its name, what each dependency leads to, and whether it passes through the condition of a pick on the way. */
export const DEPENDENCY_RELATIONS = {
  addr: { to: "address", way: "direct" },
  data: { to: "data", way: "direct" },
  ctrl: { to: "control", way: "direct" },
  "pick-addr": { to: "address", way: "pick" },
  "pick-data": { to: "data", way: "pick" },
  "pick-ctrl": { to: "control", way: "pick" },
} as const;
export type DependencyRelation = keyof typeof DEPENDENCY_RELATIONS;

export function isDependency(name: string): name is DependencyRelation {
  return Object.hasOwn(DEPENDENCY_RELATIONS, name);
}

/** The relations that an execution is made of. All others are defined from them, in `library.ts`. */
export const BASE_RELATIONS = [
  "po",
  "loc",
  "int",
  "ext",
  "rf",
  "co",
  "fr",
  ...(Object.keys(DEPENDENCY_RELATIONS) as DependencyRelation[]),
  "rmw",
] as const;
export type BaseRelation = (typeof BASE_RELATIONS)[number];

/**
 * The sets that every architecture has. `_` is every event, `IW` the initial stores, `FW` the last store to each
 * address that the final state or the filter mentions, and `B` the branches.
 */
export const BASE_SETS: readonly string[] = ["_", "IW", "FW", "R", "W", "F", "B"];

export function isBranchEvent(instruction: Instruction): boolean {
  return instruction.kind === "jump" && instruction.tags !== undefined;
}

/** `writes` tells a compare-and-swap that succeeds from one that is only a load. */
export function setsOf(operation: Operation, writes: boolean): readonly string[] {
  if (operation.kind === "assign" || operation.kind === "mayFail" || operation.kind === "stop") return [];
  const { kind } = operation;
  const tags = (kind === "rmw" && !writes ? operation.failedTags : operation.tags) ?? [];
  const sets = ["_", ...tags];
  if (kind === "fence") sets.push("F");
  if (kind === "jump") sets.push("B");
  if (kind === "load" || kind === "rmw") sets.push("R");
  if (writes) sets.push("W");
  return sets;
}

export function holdsInitialStores({ name, tag }: BaseNode): boolean {
  return tag?.onInitialStores ?? ["_", "IW", "W"].includes(name);
}

/** Whether a fence can be in the set, or at an end of the relation. */
export function holdsFences({ name, tag }: BaseNode): boolean {
  return tag?.onFences ?? ["_", "F", "po", "int", "ext", "ctrl", "pick-ctrl"].includes(name);
}
