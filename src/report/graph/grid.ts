import { linesOf } from "../style.js";
import type { Box, Diagram } from "./diagram.js";
import { FONTS, sizeOf } from "./fonts.js";
import { largest, type Rectangle } from "./geometry.js";
import type { Route } from "./routes.js";

/** `margin` is the height of all but the instruction. */
const BOX = { margin: 29.2, leastWidth: 124, padding: 12, mostCharacters: 36 };
const HEADING_HEIGHT = 24;
/** Above each box: room for po and its label, and for the initial value. */
const GAP = 46;
const GUTTER = 104;
/** A gutter widens by this for each arrow across it, up to a point. */
const CROSSING = 36;
const MOST_CROSSINGS = 7;
const LANE = 20;
const ARC = { first: 30, step: 22 };
export const LABEL_MARGIN = 8;

/** A statement of C would otherwise make its column too wide to be read beside the others. */
export function instructionLines({ instruction }: Box): string[] {
  return linesOf(instruction, BOX.mostCharacters);
}

/** How far an arc stands out from its column. */
export function arcReach(track: number): number {
  return ARC.first + ARC.step * track;
}

/** Where the columns and rows lie, once each has room for its text and for the arrows that pass it. */
export class Grid {
  readonly width: number;
  private readonly widths: number[];
  private readonly heights: number[];
  private readonly lefts: number[] = [];
  private readonly tops: number[] = [];

  constructor({ headings, boxes }: Diagram, routes: readonly Route[]) {
    this.widths = headings.map(() => BOX.leastWidth);
    const gutters = [0, ...headings.slice(1).map(() => GUTTER), 0];
    const crossings = gutters.map(() => 0);
    const lanes = Array.from({ length: largest(boxes.map(({ row }) => row + 1)) }, () => 0);
    this.heights = lanes.map(() => 0);
    const widen = (sizes: number[], index: number, size: number): void => {
      sizes[index] = Math.max(sizes[index]!, size);
    };

    for (const box of boxes) {
      const { width, height } = sizeOf(instructionLines(box), FONTS.instruction);
      const text = Math.max(width, sizeOf([box.effect], FONTS.effect).width);
      widen(this.widths, box.column, text + 2 * BOX.padding);
      widen(this.heights, box.row, height + BOX.margin);
    }
    for (const route of routes) {
      const { column } = route.arrow.from;
      const label = sizeOf(route.arrow.label, FONTS.label).width + LABEL_MARGIN;
      if (route.kind === "down") widen(this.widths, column, 2 * (label + LABEL_MARGIN));
      else if (route.kind === "lane") widen(lanes, route.row, route.track + 1);
      else {
        const gutter = column + (route.side > 0 ? 1 : 0);
        if (route.kind === "across") crossings[gutter]!++;
        const isInner = gutter > 0 && gutter < headings.length;
        const reach = route.kind === "arc" ? arcReach(route.track) : 0;
        widen(gutters, gutter, reach + label + (isInner ? GUTTER / 2 : 0));
      }
    }

    crossings.forEach((count, gutter) => widen(gutters, gutter, Math.min(count, MOST_CROSSINGS) * CROSSING));

    let x = gutters[0]!;
    this.widths.forEach((width, column) => {
      this.lefts.push(x);
      x += width + gutters[column + 1]!;
    });
    this.width = x;
    let y = HEADING_HEIGHT + (boxes.some(({ row, readsInitial }) => row === 0 && readsInitial) ? GAP : 12);
    lanes.forEach((count, row) => {
      this.tops.push(y);
      y += this.heights[row]! + count * LANE + GAP;
    });
  }

  box({ column, row }: Pick<Box, "column" | "row">): Rectangle {
    const [width, height] = [this.widths[column]!, this.heights[row]!];
    return { x: this.lefts[column]! + width / 2, y: this.tops[row]! + height / 2, width, height };
  }

  heading(column: number): Rectangle {
    return { ...this.box({ column, row: 0 }), y: HEADING_HEIGHT / 2, height: HEADING_HEIGHT };
  }

  laneY(row: number, track: number): number {
    return this.tops[row]! + this.heights[row]! + (track + 0.9) * LANE;
  }
}
