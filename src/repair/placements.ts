import type { WrittenFence } from "../arch/architecture.js";
import type { Instruction } from "../program/instruction.js";
import { loopsIn, successorsOf } from "../program/loops/shape.js";
import type { Program } from "../program/program.js";
import { rewriteInstructions } from "../program/passes/rewrite.js";

/** A fence just before an instruction, where the jumps to that instruction then land, unless it is `aboveLabel`. */
export interface Placement {
  /** An index into `Program.threads`. */
  readonly thread: number;
  /** The length of the thread's code stands for its end. */
  readonly before: number;
  /** It stands before the label of a loop, so only a run that comes from the line above passes it. */
  readonly aboveLabel: boolean;
  /** How many loops it is inside. */
  readonly depth: number;
  readonly fence: WrittenFence;
  /** Orders the fences at one place. */
  readonly rank: number;
}

/** Every placement that is not plainly no better than another. At a thread's two ends there are none, unless `atEnds`. */
export function placementsIn(
  { threads }: Program,
  fences: readonly WrittenFence[],
  atEnds: boolean,
): Placement[] {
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
    const loops = loopsIn(code);
    const depthOf = (...path: number[]): number =>
      loops.filter(({ body }) => path.every((pc) => body.has(pc))).length;
    const entries = loops
      .map(({ head }) => head)
      .filter((head) => (head === 0 ? atEnds : successorsOf(code, head - 1).includes(head)))
      .filter((head) => code[head - 1]?.origin !== code[head]!.origin);
    return [
      ...places.map((before) => ({ before, aboveLabel: false, depth: depthOf(before) })),
      ...entries.map((before) => ({ before, aboveLabel: true, depth: depthOf(before - 1, before) })),
    ].flatMap((place) => fences.map((fence, rank) => ({ thread, ...place, fence, rank })));
  });
}

export function inProgramOrder(placements: readonly Placement[]): Placement[] {
  return placements.toSorted(
    (first, second) =>
      first.thread - second.thread ||
      first.before - second.before ||
      Number(second.aboveLabel) - Number(first.aboveLabel) ||
      first.rank - second.rank,
  );
}

export function withFences(program: Program, placements: readonly Placement[]): Program {
  const sorted = inProgramOrder(placements);
  const aboveLabels = new Set<Instruction>();
  const fenced = rewriteInstructions(program, (instruction, index, owner) => {
    const at = (place: number): Placement[] =>
      sorted.filter(({ thread, before }) => before === place && program.threads[thread] === owner);
    const here = at(index).filter(({ aboveLabel }) => !aboveLabel);
    const movesLabel =
      here.length > 0 && owner.code.some((other) => other.kind === "jump" && other.to === index);
    const { label, ...unlabelled } = instruction.origin;
    const written = ({ fence: { text, ...fence } }: Placement, isLabelled: boolean): Instruction => ({
      ...fence,
      origin: { text, ...(isLabelled && { label }) },
    });
    // A cell of several instructions is held together by their one origin.
    const isWholeCell = owner.code[index + 1]?.origin !== instruction.origin;
    const above = at(index).flatMap((placement) => (placement.aboveLabel ? written(placement, false) : []));
    for (const fence of above) aboveLabels.add(fence);
    return [
      ...above,
      ...here.map((placement, position) => written(placement, movesLabel && position === 0)),
      movesLabel && isWholeCell ? { ...instruction, origin: unlabelled } : instruction,
      ...(index === owner.code.length - 1 ? at(index + 1) : []).map((placement) => written(placement, false)),
    ];
  });
  const threads = fenced.threads.map((thread) => {
    const landing = (to: number): number => (aboveLabels.has(thread.code[to]!) ? landing(to + 1) : to);
    return {
      ...thread,
      code: thread.code.map((at) => (at.kind === "jump" ? { ...at, to: landing(at.to) } : at)),
    };
  });
  return { ...fenced, threads };
}
