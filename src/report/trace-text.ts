import type { BufferSnapshot, Snapshot } from "../machines/common/snapshot.js";
import type { TraceView } from "../questions/results.js";
import { columns, printable, type Style } from "./style.js";

/** Each rule fired, and under it the buffers and memory whenever they have changed. */
export function traceLines({ machine, threads, initial, steps }: TraceView, style: Style): string[] {
  const describe = ({ processors, shared, memory }: Snapshot): string => {
    const filled = (owner: string, buffers: readonly BufferSnapshot[]): string[] =>
      buffers
        .filter(({ entries }) => entries.length > 0)
        .map(({ name, entries }) => `${owner}${name} [${entries.map(({ text }) => text).join(", ")}]`);
    const buffers = processors.flatMap((processor, index) =>
      filled(`P${threads[index]!.thread}.`, processor.buffers),
    );
    const cells = memory.map(({ name, value }) => `${name}=${value}`).join(", ");
    return printable([`memory [${cells}]`, ...buffers, ...filled("", shared)].join("  "));
  };
  const rows = columns(
    steps.map(({ rule, thread, instruction = "", note }, index) => [
      `${index + 1}.`,
      rule,
      `P${thread}`,
      printable(instruction),
      printable(note),
    ]),
    "  ",
  );
  const margin = " ".repeat(String(steps.length).length + 7);
  let shown = describe(initial);
  const shape = initial.configuration ? ` on ${initial.configuration}` : "";
  const lines = [
    `A run of the ${machine} machine${shape} (buffers are oldest first, and left out when empty):`,
    style.dim(margin + shown),
  ];
  steps.forEach(({ after }, index) => {
    const state = describe(after);
    lines.push(rows[index]!, ...(state === shown ? [] : [style.dim(margin + state)]));
    shown = state;
  });
  return lines;
}
