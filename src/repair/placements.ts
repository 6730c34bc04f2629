import { formatInstruction } from "../arch/wmm/print-instruction.js";
import { isDirectional, type Fence, type Instruction } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import { rewriteInstructions } from "../program/passes/rewrite.js";

/** A fence just before an instruction, where the jumps to that instruction then land. */
export interface Placement {
  /** An index into `Program.threads`. */
  readonly thread: number;
  /** The length of the thread's code stands for its end. */
  readonly before: number;
  readonly fence: Fence;
  /** Orders the fences at one place. */
  readonly rank: number;
}

/** Every placement that is not plainly no better than another. At a thread's two ends there are none, unless `atEnds`. */
export function placementsIn({ threads }: Program, fences: readonly Fence[], atEnds: boolean): Placement[] {
  return threads.flatMap(({ code }, thread) => {
    const targets = new Set(code.flatMap((instruction) => ("to" in instruction ? instruction.to : [])));
    const isUseful = ({ origin }: Instruction, before: number): boolean => {
      if (before === 0 ? !atEnds && !targets.has(0) : code[before - 1]!.origin === origin) return false;
      // What only computes may as well come before the fence.
      for (let part = before; code[part]?.origin === origin; part++)
        if (code[part]!.kind !== "assign") return true;
      return false;
    };
    // Of equally good places, the one next to an access reads best.
    const places = [...code.keys()].filter((before) => isUseful(code[before]!, before)).reverse();
    if (atEnds && code.length > 0) places.push(code.length);
    return places.flatMap((before) => fences.map((fence, rank) => ({ thread, before, fence, rank })));
  });
}

export function fenceText({ dialect }: Program, fence: Fence): string {
  if (dialect === "WMM") return formatInstruction({ kind: "fence", fence, origin: { text: "" } }, []);
  if (dialect === "RISCV")
    return isDirectional(fence) && fence !== "tso" ? `fence ${fence}` : `fence.${fence}`;
  return fence === "r,r" ? "lfence" : fence === "w,w" ? "sfence" : "mfence";
}

export function inProgramOrder(placements: readonly Placement[]): Placement[] {
  return placements.toSorted(
    (first, second) =>
      first.thread - second.thread || first.before - second.before || first.rank - second.rank,
  );
}

export function withFences(program: Program, placements: readonly Placement[]): Program {
  const sorted = inProgramOrder(placements);
  return rewriteInstructions(program, (instruction, index, owner) => {
    const at = (place: number): Placement[] =>
      sorted.filter(({ thread, before }) => before === place && program.threads[thread] === owner);
    const here = at(index);
    const movesLabel =
      here.length > 0 && owner.code.some((other) => other.kind === "jump" && other.to === index);
    const { label, ...unlabelled } = instruction.origin;
    const written = ({ fence }: Placement, isLabelled: boolean): Instruction => ({
      kind: "fence",
      fence,
      origin: { text: fenceText(program, fence), ...(isLabelled && { label }) },
    });
    // In the other dialects a cell may be several instructions, which their one origin holds together.
    return [
      ...here.map((placement, position) => written(placement, movesLabel && position === 0)),
      movesLabel && program.dialect === "WMM" ? { ...instruction, origin: unlabelled } : instruction,
      ...(index === owner.code.length - 1 ? at(index + 1) : []).map((placement) => written(placement, false)),
    ];
  });
}
