import type { DirectionalFence, Tags } from "../program/instruction.js";

const NEVER_HERE = ["T", "TLBI", "FAULT", "FAULT-RD", "FAULT-WR", "EXC-ENTRY", "EXC-RET"];

/** What herd defines for every instruction set. No test here has memory tags, page tables or faults. */
export const ASSEMBLY_DEFINITIONS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(NEVER_HERE.map((name) => [name, "emptyset"])),
  "no-loc": "~M",
};

/** Having tags makes a jump an event. herd has one for each conditional branch, so `po \ r` can pass through it. */
export const BRANCH_TAGS: Tags = [];

/** RISC-V's name for a fence, which models of the other architectures borrow. */
export function fenceTag(fence: DirectionalFence | "none"): string {
  return fence === "none" ? "Fence.i" : `Fence.${fence.replace(",", ".")}`;
}
