/** The offset after the `(* … *)` comment that opens at `start`, or -1 if it never closes. Such comments nest. */
export function endOfNestedComment(text: string, start: number): number {
  const marks = /\(\*|\*\)/g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    depth += mark[0] === "(*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return -1;
}
