import { curveDown, curvesOf, type Curve } from "./curves.js";
import type { Arrow, Box, Diagram } from "./diagram.js";
import { FONTS, sizeOf } from "./fonts.js";
import type { Point, Rectangle } from "./geometry.js";
import { Grid, LABEL_MARGIN } from "./grid.js";
import { LabelPlacer } from "./labels.js";
import { routesOf, type Route } from "./routes.js";

export interface Line extends Curve, Pick<Arrow, "relation" | "label" | "emphasis"> {
  readonly labelAt: Point;
}

export interface PlacedBox {
  readonly box: Box;
  readonly frame: Rectangle;
  /** For its place in memory order. */
  readonly badge?: Rectangle;
  /** The word `init` above a load of the initial value, and the rf edge from it. */
  readonly initial?: { readonly frame: Rectangle; readonly line: Line };
}

export interface Layout {
  readonly width: number;
  readonly headings: readonly { readonly text: string; readonly frame: Rectangle }[];
  readonly boxes: readonly PlacedBox[];
  readonly arrows: readonly (Arrow & Line)[];
}

const BADGE = 20;
/** From the tip of an arrow down a column to its label. */
const LABEL_RISE = 25;
const INITIAL = { inset: 16, rise: 24, width: 26, height: 14 };

/** Graphviz could route the arrows, but not as well: see docs/development/internals.md. */
export function layoutOf(diagram: Diagram): Layout {
  const routes = routesOf(diagram);
  const grid = new Grid(diagram, routes);
  const curves = curvesOf(routes, grid);
  const headings = diagram.headings.map((text, column) => ({ text, frame: grid.heading(column) }));
  const boxes = diagram.boxes.map((box) => placeBox(box, grid.box(box)));

  const placer = new LabelPlacer();
  for (const { frame, badge, initial } of boxes) {
    const initialLabel = initial && labelFrame(initial.line.label, initial.line.labelAt);
    for (const shape of [frame, badge, initial?.frame, initialLabel]) if (shape) placer.addShape(shape);
  }
  for (const { spline } of curves) placer.addLine(spline);
  // Labels with a fixed spot come first, then the cycle's, so that the rest make way for them.
  const urgency = ({ kind, arrow }: Route): number =>
    kind === "down" ? 0 : arrow.emphasis === "cycle" ? 1 : 2;
  const arrows = routes
    .map((route, index) => ({ route, curve: curves[index]! }))
    .sort((first, second) => urgency(first.route) - urgency(second.route))
    .map(({ route: { arrow, kind }, curve }) => {
      const size = sizeOf(arrow.label, FONTS.label);
      const labelAt =
        kind === "down"
          ? { x: curve.tip.x + LABEL_MARGIN + size.width / 2, y: curve.tip.y - LABEL_RISE }
          : placer.clearestSpot(size, curve.spline);
      placer.addShape(labelFrame(arrow.label, labelAt));
      return { ...arrow, ...curve, labelAt };
    });
  return { width: grid.width, headings, boxes, arrows };
}

function labelFrame(label: readonly string[], centre: Point): Rectangle {
  return { ...centre, ...sizeOf(label, FONTS.label) };
}

function placeBox(box: Box, frame: Rectangle): PlacedBox {
  const top = frame.y - frame.height / 2;
  const badgeWidth = Math.max(BADGE, sizeOf([` ${box.place}`], FONTS.place).width);
  const badge = { x: frame.x + frame.width / 2 - 10, y: top - 4, width: badgeWidth, height: BADGE };
  const { inset, rise, width, height } = INITIAL;
  const x = frame.x - frame.width / 2 + inset;
  const line: Line = {
    ...curveDown({ x, y: top - rise }, { x, y: top }),
    relation: "rf",
    label: ["rf"],
    labelAt: { x: x + 12, y: top - 15 },
    emphasis: box.emphasis === "plain" ? "plain" : "faint",
  };
  return {
    box,
    frame,
    badge: box.place === undefined ? undefined : badge,
    initial: box.readsInitial ? { frame: { x, y: top - rise - height / 2, width, height }, line } : undefined,
  };
}
