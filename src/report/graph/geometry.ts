/** In points, with y growing downwards. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The point is its centre. */
export type Rectangle = Point & Size;

/** Cubic Bézier segments as Graphviz takes them: a start, then three points for each. */
export type Spline = readonly Point[];

export function between(from: Point, to: Point, fraction: number): Point {
  return { x: from.x + (to.x - from.x) * fraction, y: from.y + (to.y - from.y) * fraction };
}

export function straight(from: Point, to: Point): Spline {
  return [from, between(from, to, 1 / 3), between(from, to, 2 / 3), to];
}

/** Each segment gets an equal share of `fraction`, whatever its length. */
export function pointOn(spline: Spline, fraction: number): Point {
  const segments = (spline.length - 1) / 3;
  const segment = Math.min(segments - 1, Math.floor(fraction * segments));
  const within = fraction * segments - segment;
  let points = spline.slice(3 * segment, 3 * segment + 4);
  while (points.length > 1) points = points.slice(1).map((to, index) => between(points[index]!, to, within));
  return points[0]!;
}

export function largest(values: readonly number[], least: number = 0): number {
  return values.reduce((most, value) => Math.max(most, value), least);
}
