import { cached } from "../../text/cached.js";
import type { Box } from "./diagram.js";
import { straight, type Point, type Spline } from "./geometry.js";
import { arcReach, type Grid } from "./grid.js";
import type { Route, Side } from "./routes.js";

export interface Curve {
  /** Stops where the arrowhead starts. */
  readonly spline: Spline;
  readonly tip: Point;
}

const HEAD = 8;
const PORT_SPACING = 16;
/** How far a curve's control points reach into a gutter, as a fraction of its width. */
const PULL = 0.4;
/** What is added to `PULL` for each point between a port and the middle of its box. */
const SWING = 0.02;
/** Larger than any difference in rows, so that arcs sort to the ports nearest to the corners. */
const ARC_RANK = 1e6;

type SideRoute = Exclude<Route, { kind: "down" }>;
type End = "from" | "to";

export function curveDown(from: Point, tip: Point): Curve {
  return { spline: straight(from, { x: tip.x, y: tip.y - HEAD }), tip };
}

/** A curve for each route, in the same order. */
export function curvesOf(routes: readonly Route[], grid: Grid): Curve[] {
  const ports = portsOf(routes, grid);
  return routes.map((route) => {
    const { from, to } = route.arrow;
    if (route.kind === "down") {
      const [upper, lower] = [grid.box(from), grid.box(to)];
      return curveDown(
        { x: upper.x, y: upper.y + upper.height / 2 },
        { x: lower.x, y: lower.y - lower.height / 2 },
      );
    }
    const start = ports.from.get(route)!;
    const tip = ports.to.get(route)!;
    const end = { x: tip.x + sideAt(route, "to") * HEAD, y: tip.y };
    return { spline: splineOf(route, start, end, grid), tip };
  });
}

function splineOf(route: SideRoute, start: Point, end: Point, grid: Grid): Spline {
  const { side, arrow } = route;
  if (route.kind === "across") {
    // Two steep arrows from one box would overlap, so the one from the outer port bends later.
    const swing = (port: Point, box: Box): number =>
      SWING * (grid.box(box).y - port.y) * Math.sign(arrow.to.row - arrow.from.row);
    return [start, ...bend(start, end, swing(start, arrow.from), -swing(end, arrow.to))];
  }
  if (route.kind === "arc") {
    // A Bézier curve gets three quarters of the way to its control points.
    const x = start.x + (side * arcReach(route.track)) / 0.75;
    return [start, { x, y: start.y }, { x, y: end.y }, end];
  }
  const y = grid.laneY(route.row, route.track);
  const edgeOf = (column: number, facing: number): Point => {
    const { x, width } = grid.box({ column, row: 0 });
    return { x: x + (facing * width) / 2, y };
  };
  const entry = edgeOf(arrow.from.column + side, -side);
  const exit = edgeOf(arrow.to.column - side, side);
  return [start, ...bend(start, entry), ...straight(entry, exit).slice(1), ...bend(exit, end)];
}

/** A segment that is level at both ends. */
function bend(from: Point, to: Point, swingOut: number = 0, swingIn: number = 0): Point[] {
  const pull = (swing: number): number => (PULL + swing) * (to.x - from.x);
  return [{ x: from.x + pull(swingOut), y: from.y }, { x: to.x - pull(swingIn), y: to.y }, to];
}

function sideAt({ kind, side }: SideRoute, end: End): Side {
  return kind === "arc" || end === "from" ? side : side > 0 ? -1 : 1;
}

/** Spreads the arrows that meet one side of a box, in the order that keeps them from crossing there. */
function portsOf(routes: readonly Route[], grid: Grid): Record<End, Map<Route, Point>> {
  const sides = new Map<string, { route: Route; end: End; box: Box; side: Side; rank: number }[]>();
  for (const route of routes) {
    if (route.kind === "down") continue;
    for (const end of ["from", "to"] as const) {
      const box = route.arrow[end];
      const side = sideAt(route, end);
      const key = `${box.column} ${box.row} ${side}`;
      cached(sides, key, () => []).push({ route, end, box, side, rank: rankOf(route, end) });
    }
  }
  const ports = { from: new Map<Route, Point>(), to: new Map<Route, Point>() };
  for (const meeting of sides.values()) {
    meeting.sort((first, second) => first.rank - second.rank);
    meeting.forEach(({ route, end, box, side }, index) => {
      const { x, y, width, height } = grid.box(box);
      const spacing = Math.min(PORT_SPACING, (height - 6) / meeting.length);
      ports[end].set(route, {
        x: x + (side * width) / 2,
        y: y + (index - (meeting.length - 1) / 2) * spacing,
      });
    });
  }
  return ports;
}

function rankOf(route: SideRoute, end: End): number {
  const { row } = route.arrow[end];
  if (route.kind === "lane") return route.row - row + 1 - 1 / (route.track + 2);
  const descent = route.arrow[end === "from" ? "to" : "from"].row - row;
  return route.kind === "arc" ? Math.sign(descent) * (ARC_RANK - route.track) : descent;
}
