import { formatInstruction } from "../litmus/print-instruction.js";
import type { Model } from "../models/model.js";
import { fencesFor } from "../models/table.js";
import type { Fence, Instruction } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { rewriteInstructions } from "../program/rewrite.js";

/** A fence just before an instruction, where the jumps to that instruction then land. */
export interface Placement {
  /** An index into `Program.threads`. */
  readonly thread: number;
  readonly before: number;
  readonly fence: Fence;
}

/** The fences to place, and the weaker ones that a placed fence may then give way to, weakest first. */
export function vocabularyOf({ dialect }: Program, model: Model): { fences: Fence[]; weaker: Fence[] } {
  const hasPapersFences =
    model.kind === "table" ? !fencesFor(model, "rw,rw").includes("rw,rw") : model.hasPapersFences;
  if (dialect === "WMM" && hasPapersFences) return { fences: ["Commit", "Reconcile"], weaker: [] };
  return {
    fences: ["rw,rw"],
    weaker: dialect.startsWith("X86") ? [] : ["r,r", "w,w", "r,w", "r,rw", "rw,w", "w,r"],
  };
}

/** Every placement that is not plainly useless, or plainly no better than another. */
export function placementsIn({ threads }: Program, fences: readonly Fence[]): Placement[] {
  return threads.flatMap(({ code }, thread) => {
    const targets = new Set(code.flatMap((instruction) => ("to" in instruction ? instruction.to : [])));
    const isUseful = ({ origin }: Instruction, before: number): boolean => {
      if (before === 0 ? !targets.has(0) : code[before - 1]!.origin === origin) return false;
      // What only computes may as well come before the fence.
      for (let part = before; code[part]?.origin === origin; part++)
        if (code[part]!.kind !== "assign") return true;
      return false;
    };
    // Of equally good places, the one next to an access reads best.
    const places = [...code.keys()].filter((before) => isUseful(code[before]!, before)).reverse();
    return places.flatMap((before) => fences.map((fence) => ({ thread, before, fence })));
  });
}

export function fenceText({ dialect }: Program, fence: Fence): string {
  if (dialect === "WMM") return formatInstruction({ kind: "fence", fence, origin: { text: "" } }, []);
  return dialect === "RISCV" ? `fence ${fence}` : "mfence";
}

/** At one place Commit goes before Reconcile, which is the stronger order. */
export function inProgramOrder(placements: readonly Placement[]): Placement[] {
  const rank = ({ fence }: Placement): number => Number(fence !== "Commit");
  return placements.toSorted(
    (first, second) =>
      first.thread - second.thread || first.before - second.before || rank(first) - rank(second),
  );
}

export function withFences(program: Program, placements: readonly Placement[]): Program {
  const sorted = inProgramOrder(placements);
  return rewriteInstructions(program, (instruction, index, owner) => {
    const here = sorted.filter(({ thread, before }) => before === index && program.threads[thread] === owner);
    const movesLabel =
      here.length > 0 && owner.code.some((other) => other.kind === "jump" && other.to === index);
    const { label, ...unlabelled } = instruction.origin;
    const added = here.map(({ fence }, position): Instruction => {
      const origin = { text: fenceText(program, fence), ...(movesLabel && position === 0 && { label }) };
      return { kind: "fence", fence, origin };
    });
    // In the other dialects a cell may be several instructions, which their one origin holds together.
    return [
      ...added,
      movesLabel && program.dialect === "WMM" ? { ...instruction, origin: unlabelled } : instruction,
    ];
  });
}
