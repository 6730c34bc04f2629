import isEqual from "fast-deep-equal/es6/index.js";
import { LIMITS } from "../../text/limits.js";
import type { Instruction, Origin } from "../instruction.js";
import type { Program, Thread } from "../program.js";
import { ConstantFlow, type Arrival, type Constants } from "./constants.js";
import { jumpsByHead, predecessorsIn, type Jump } from "./shape.js";

/** A loop that memory may also end sooner, such as a search or a limited retry, is copied only up to this often. */
const MOST_ROUNDS_WITH_EARLY_EXIT = 16;

/** A backward jump that has been unrolled away, since no run takes it more often than that. */
export interface CountedJump {
  readonly thread: number;
  readonly jump: Jump;
}

/** The instructions from `head` to `last`, of which no run needs more than so many copies. */
interface Count {
  readonly head: number;
  readonly last: number;
  /** The jumps that end a round. Any other to the head is that of a loop inside. */
  readonly jumps: readonly number[];
  readonly copies: number;
}

/** Unrolls each loop whose rounds can be counted without looking at memory. No instruction is simplified. */
export function withCountedLoopsUnrolled(program: Program): { program: Program; counted: CountedJump[] } {
  const counted: CountedJump[] = [];
  let room = LIMITS.instructions - program.threads.reduce((sum, { code }) => sum + code.length, 0);
  const threads = program.threads.map((given, index) => {
    // An inner loop's count may follow from the round of the outer one, so the outer ones go first.
    for (let thread = given; ;) {
      const counts = countsIn(thread, room);
      if (counts.length === 0) return thread;
      for (const pc of counts.flatMap(({ jumps }) => jumps))
        counted.push({ thread: index, jump: thread.code[pc] as Jump });
      const code = unrolled(thread.code, counts);
      room -= code.length - thread.code.length;
      thread = { ...thread, code };
    }
  });
  return { program: { ...program, threads }, counted };
}

/** The outermost loops that can be counted, in the order of the code. Together they add at most `room` instructions. */
function countsIn(thread: Thread, room: number): Count[] {
  const { code } = thread;
  const heads = jumpsByHead(code);
  if (heads.length === 0) return [];
  const flow = new ConstantFlow(
    thread,
    code.flatMap((at) => (at.kind === "jump" && at.condition) || []),
  );
  const before = flow.spread([flow.start]);
  const predecessors = predecessorsIn(code);
  const counts: Count[] = [];
  // Two loops, one inside the other, may share their head.
  const loops = heads.flatMap(([head, all]) =>
    (all.length > 1 ? [all, all.slice(-1), all.slice(0, 1)] : [all]).map((jumps) => ({ head, jumps })),
  );
  for (const { head, jumps } of loops) {
    const last = jumps.at(-1)!;
    if (head <= (counts.at(-1)?.last ?? -1)) continue;
    const isInside = (pc: number): boolean => pc >= head && pc <= last;
    const outside = new Set(predecessors.slice(head, last + 1).flat());
    const entries = [...outside]
      .flatMap((pc) => (isInside(pc) || !before.has(pc) ? [] : flow.stepsFrom(pc, before.get(pc)!)))
      .concat(flow.start)
      .filter(({ to }) => isInside(to));
    const size = last - head + 1;
    const copies = countRounds(flow, entries, { head, jumps }, isInside, 1 + room / size);
    if (copies === undefined) continue;
    counts.push({ head, last, jumps, copies });
    room -= (copies - 1) * size;
  }
  return counts;
}

function countRounds(
  flow: ConstantFlow,
  entries: readonly Arrival[],
  { head, jumps }: Pick<Count, "head" | "jumps">,
  isInside: (pc: number) => boolean,
  most: number,
): number | undefined {
  let previous: Constants | undefined;
  let mayLeaveEarly = false;
  for (let copies = 1, arrivals = entries; copies <= most; copies++) {
    const before = flow.spread(
      arrivals,
      (from, to) => isInside(to) && !(to === head && jumps.includes(from)),
    );
    const stepsFrom = (pc: number): Arrival[] => (before.has(pc) ? flow.stepsFrom(pc, before.get(pc)!) : []);
    arrivals = jumps.flatMap(stepsFrom).filter(({ to }) => to === head);
    if (arrivals.length === 0) return copies;
    mayLeaveEarly ||= [...before.keys()].flatMap(stepsFrom).some(({ to }) => !isInside(to));
    if (isEqual(before.get(head), previous) && previous) return undefined;
    if (mayLeaveEarly && copies > MOST_ROUNDS_WITH_EARLY_EXIT) return undefined;
    previous = before.get(head);
  }
  return undefined;
}

function unrolled(code: readonly Instruction[], counts: readonly Count[]): Instruction[] {
  const countAt = new Map(counts.map((count) => [count.head, count]));
  // Where the first copy of each instruction goes. A copy has one more instruction, to leave the loop from its end.
  const moved: number[] = [];
  for (let pc = 0, shift = 0, next = 0; pc <= code.length; pc++) {
    moved[pc] = pc + shift;
    const count = counts[next];
    if (pc === count?.last) shift += (counts[next++]!.copies - 1) * (count.last - count.head + 2);
  }
  const idsPerCopy = code.reduce((most, { sequencing }) => Math.max(most, (sequencing?.id ?? 0) + 1), 0);
  const result: Instruction[] = [];
  for (let pc = 0; pc < code.length; pc++) {
    const { last, jumps, copies } = countAt.get(pc) ?? { last: pc, jumps: [] as number[], copies: 1 };
    const original = code.slice(pc, last + 1);
    for (let copy = 0; copy < copies; copy++) {
      const shift = copy * (original.length + 1);
      const isLast = copy === copies - 1;
      const target = (from: number, to: number): number => {
        // No run takes the last copy's backward jumps.
        if (jumps.includes(from))
          return isLast ? result.length + 1 : moved[to]! + shift + original.length + 1;
        return moved[to]! + (to >= pc && to <= last ? shift : 0);
      };
      for (const [offset, at] of (copy === 0 ? original : copyOf(original, copy * idsPerCopy)).entries())
        result.push("to" in at ? { ...at, to: target(pc + offset, at.to) } : at);
      if (!isLast) result.push({ kind: "jump", to: moved[last + 1]!, origin: result.at(-1)!.origin });
    }
    pc = last;
  }
  return result;
}

/** With origins of its own, by which reports tell copies apart, and with operands that are sequenced after the others'. */
function copyOf(code: readonly Instruction[], idShift: number): Instruction[] {
  const origins = new Map<Origin, Origin>(code.map(({ origin }) => [origin, { ...origin }]));
  return code.map(({ sequencing, ...instruction }) => ({
    ...instruction,
    origin: origins.get(instruction.origin)!,
    sequencing: sequencing && {
      id: sequencing.id + idShift,
      notAfter: sequencing.notAfter.map(({ from, to }) => ({ from: from + idShift, to: to + idShift })),
    },
  }));
}
