/** Lays out a litmus test's program: a column of cells for each thread, its heading first. */
export function formatTable(columns: readonly (readonly string[])[]): string[] {
  const widths = columns.map((cells) => cells.reduce((widest, cell) => Math.max(widest, cell.length), 0));
  const rows = Math.max(...columns.map((cells) => cells.length));
  return Array.from({ length: rows }, (_, row) => {
    const cells = columns.map((column, index) => (column[row] ?? "").padEnd(widths[index]!));
    return ` ${cells.join(" | ")} ;`;
  });
}
