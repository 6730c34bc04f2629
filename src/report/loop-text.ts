import type { LoopView, Result } from "../questions/results.js";
import { listed, plural } from "../text/words.js";
import { placesText } from "./problem-text.js";

const SETTLED: readonly [LoopView["status"], string][] = [
  ["counted", "counted to the end"],
  ["dropped", "rounds that leave no trace are dropped"],
  ["ends", "no run reaches the bound"],
];

/** Which loops were settled, and which stay bounded. */
export function loopLines({ loops = [] }: Result): string[] {
  const settled = SETTLED.flatMap(([status, how]) => {
    const those = loops.filter((loop) => loop.status === status);
    return those.length > 0 ? [`${linesOf(those)} (${how})`] : [];
  });
  const bounded = loops.filter(({ status }) => status === "bounded");
  // Threads that run one function have the same loop.
  const causes = new Map<string, LoopView[]>();
  for (const loop of bounded) {
    const key = JSON.stringify([loop.instruction, loop.line, loop.why]);
    causes.set(key, [...(causes.get(key) ?? []), loop]);
  }
  return [
    ...(settled.length > 0
      ? [
          `${bounded.length > 0 ? "Loops that the bound does not cut" : "Loops settled for any number of rounds"}: ${settled.join("; ")}.`,
        ]
      : []),
    ...Array.from(
      causes.values(),
      (same) => `Loop still bounded: ${placesText(same)}${same[0]!.why ? `: ${same[0]!.why}` : ""}.`,
    ),
  ];
}

function linesOf(loops: readonly LoopView[]): string {
  const lines = [...new Set(loops.flatMap(({ line }) => line ?? []))].sort((first, second) => first - second);
  if (lines.length === 0) return plural(loops.length, "loop");
  return `line${lines.length > 1 ? "s" : ""} ${listed(lines.map(String))}`;
}
