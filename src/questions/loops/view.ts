import type { CodePlace } from "../../program/ending.js";
import { isHiddenRegister, type Origin } from "../../program/instruction.js";
import type { CountedJump } from "../../program/loops/counted.js";
import type { Retry } from "../../program/loops/drop-rounds.js";
import type { Jump } from "../../program/loops/shape.js";
import type { Program } from "../../program/program.js";
import { listed } from "../../text/words.js";
import type { LoopView } from "../results.js";
import { siteAt, textOf } from "../views.js";

/** Equal for the copies of one backward jump in one thread, whatever passes they have been through. */
export function jumpKey(thread: number, origin: Origin): string {
  return JSON.stringify([thread, origin]);
}

/** One entry for each backward jump that the user wrote. Of its copies, the least settled counts. */
export function viewLoops(
  program: Program,
  counted: readonly CountedJump[],
  retries: readonly Retry[],
  boundedAt: readonly CodePlace[],
): LoopView[] | undefined {
  const loops = new Map<string, LoopView>();
  const note = (
    thread: number,
    { origin }: Pick<Jump, "origin">,
    rest: Pick<LoopView, "status" | "why">,
  ): void =>
    void loops.set(jumpKey(thread, origin), { ...siteAt(program.threads[thread]!, origin), ...rest });
  const written = <T extends CountedJump>(all: readonly T[]): T[] => all.filter(({ jump }) => !jump.implicit);
  for (const { thread, jump } of written(counted)) note(thread, jump, { status: "counted" });
  for (const { thread, jump, isIdle } of written(retries))
    note(thread, jump, { status: isIdle === "never" ? "ends" : "dropped" });
  for (const { thread, instruction } of boundedAt) {
    const at = program.threads[thread]!.code[instruction]!;
    const retry = retries.find((it) => jumpKey(it.thread, it.jump.origin) === jumpKey(thread, at.origin));
    note(thread, at, { status: "bounded", why: retry && whyBounded(retry) });
  }
  const sorted = [...loops.values()].sort(
    (first, second) => first.thread - second.thread || (first.line ?? 0) - (second.line ?? 0),
  );
  return sorted.length > 0 ? sorted : undefined;
}

const MOST_TRACES_NAMED = 3;

function whyBounded({ traces, isUnshown }: Retry): string {
  if (isUnshown) return "it is not shown that the model allows as much without a failed round";
  const named = traces.map((trace) => {
    if (trace.kind === "register")
      return `change ${isHiddenRegister(trace.name) ? "a value that is used later" : trace.name}`;
    const write = `write memory in "${textOf(trace.instruction.origin)}"`;
    return trace.kind === "write"
      ? write
      : `${write}, which under this model may matter even if the value stays the same`;
  });
  const distinct = [...new Set(named)].slice(0, MOST_TRACES_NAMED);
  return distinct.length > 0
    ? `a round can ${listed(distinct, "or")}`
    : "a run enters it in the middle of a round";
}
