import { between, pointOn, type Point, type Rectangle, type Size, type Spline } from "./geometry.js";

const CELL = 4;
const CLEARANCE = 4;
const NEAR = 24;
const SAMPLES_PER_SEGMENT = 64;
/** From the middle of a curve outwards. */
const FRACTIONS = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82, 0.1, 0.9];
/** The cost of a spot, for each of its cells that holds a shape or a line, and each nearby cell that holds a line. */
const COST = { shape: 100, line: 20, nearLine: 1 };

/** Keeps a coarse map of what is drawn, and finds each label the clearest spot beside its curve. */
export class LabelPlacer {
  private readonly shapes = new Set<number>();
  private readonly lines = new Map<number, Spline[]>();

  addShape(shape: Rectangle): void {
    for (const cell of cellsTouchedBy(shape)) this.shapes.add(cell);
  }

  addLine(spline: Spline): void {
    const samples = (SAMPLES_PER_SEGMENT * (spline.length - 1)) / 3;
    for (let sample = 0; sample <= samples; sample++) {
      const { x, y } = pointOn(spline, sample / samples);
      const cell = cellAt(Math.floor(x / CELL), Math.floor(y / CELL));
      const passing = this.lines.get(cell);
      if (!passing) this.lines.set(cell, [spline]);
      else if (passing.at(-1) !== spline) passing.push(spline);
    }
  }

  clearestSpot(size: Size, spline: Spline): Point {
    let best: { spot: Rectangle; cost: number } | undefined;
    for (const spot of spotsBeside(spline, size)) {
      const cost = this.costOf(spot, spline);
      if (!best || cost < best.cost) best = { spot, cost };
      if (cost === 0) break;
    }
    return best!.spot;
  }

  /** Other lines nearby count too, because the label could be mistaken for theirs. */
  private costOf(spot: Rectangle, own: Spline): number {
    let cost = 0;
    for (const cell of cellsTouchedBy(spot)) if (this.shapes.has(cell)) cost += COST.shape;
    for (const cell of cellsOf(spot)) if (this.lines.has(cell)) cost += COST.line;
    for (const cell of cellsOf({ ...spot, width: spot.width + 2 * NEAR, height: spot.height + 2 * NEAR }))
      if (this.lines.get(cell)?.some((line) => line !== own)) cost += COST.nearLine;
    return cost;
  }
}

function* spotsBeside(spline: Spline, size: Size): Generator<Rectangle> {
  const middle = between(spline[0]!, spline.at(-1)!, 0.5);
  for (const fraction of FRACTIONS) {
    const { x, y } = pointOn(spline, fraction);
    const ahead = pointOn(spline, fraction + 0.01);
    const angle = Math.atan2(ahead.y - y, ahead.x - x);
    const [normalX, normalY] = [Math.sin(angle), -Math.cos(angle)];
    const distance = (Math.abs(normalX) * size.width + Math.abs(normalY) * size.height) / 2 + CLEARANCE;
    const outward = (x - middle.x) * normalX + (y - middle.y) * normalY > -1 ? distance : -distance;
    for (const away of [outward, -outward]) yield { x: x + normalX * away, y: y + normalY * away, ...size };
  }
}

function cellAt(column: number, row: number): number {
  return column * 2 ** 24 + row;
}

function* cellsOf({ x, y, width, height }: Rectangle): Generator<number> {
  for (let column = Math.round((x - width / 2) / CELL); column < Math.round((x + width / 2) / CELL); column++)
    for (let row = Math.round((y - height / 2) / CELL); row < Math.round((y + height / 2) / CELL); row++)
      yield cellAt(column, row);
}

/** Also those that it covers by less than half, so that two shapes which overlap always share one. */
function cellsTouchedBy(shape: Rectangle): Generator<number> {
  return cellsOf({ ...shape, width: shape.width + CELL, height: shape.height + CELL });
}
