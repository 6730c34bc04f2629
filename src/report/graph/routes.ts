import type { Arrow, Diagram } from "./diagram.js";

/** Left or right, as the sign of a move along x. */
export type Side = -1 | 1;

/**
 * The way that an arrow takes over the grid. None meets a box, since each keeps to the gutters between
 * columns and the gaps between rows.
 */
export type Route = { readonly arrow: Arrow } & (
  | { readonly kind: "down" }
  /** Out and back on one side of a column. Arcs that overlap have different tracks, from the inside out. */
  | { readonly kind: "arc"; readonly side: Side; readonly track: number }
  /** Over one gutter. */
  | { readonly kind: "across"; readonly side: Side }
  /** Past other columns, on a track in the gap below a row. */
  | { readonly kind: "lane"; readonly side: Side; readonly row: number; readonly track: number }
);

export function routesOf({ headings, arrows }: Diagram): Route[] {
  const tracks = new Tracks();
  const span = ({ from, to }: Arrow): number =>
    Math.abs(from.row - to.row) + Math.abs(from.column - to.column);
  const shortestFirst = arrows.toSorted((first, second) => span(first) - span(second));
  return shortestFirst.map((arrow): Route => {
    const { from, to, relation } = arrow;
    if (from.column !== to.column) {
      const side = from.column < to.column ? 1 : -1;
      if (to.column === from.column + side) return { arrow, kind: "across", side };
      const row = Math.floor((from.row + to.row) / 2);
      return { arrow, kind: "lane", side, row, track: tracks.take(`row ${row}`, from.column, to.column) };
    }
    if (to.row === from.row + 1 && (relation === "po" || relation === "other"))
      return { arrow, kind: "down" };
    const side = arcSide(arrow, headings.length);
    return {
      arrow,
      kind: "arc",
      side,
      track: tracks.take(`column ${from.column} ${side}`, from.row, to.row),
    };
  });
}

/** Prefers the outer side of the first and last columns, where no other arrows run. */
function arcSide({ from, to }: Arrow, columns: number): Side {
  if (columns > 1 && from.column === 0) return -1;
  if (columns > 1 && from.column === columns - 1) return 1;
  return from.row < to.row ? 1 : -1;
}

/** Gives each stretch of a channel the first track on which it overlaps no other. */
class Tracks {
  private readonly channels = new Map<string, { low: number; high: number; track: number }[]>();

  take(channel: string, start: number, end: number): number {
    const [low, high] = [Math.min(start, end), Math.max(start, end)];
    const stretches = this.channels.get(channel) ?? [];
    const taken = new Set(
      stretches.filter((other) => other.low < high && low < other.high).map(({ track }) => track),
    );
    let track = 0;
    while (taken.has(track)) track++;
    stretches.push({ low, high, track });
    this.channels.set(channel, stretches);
    return track;
  }
}
