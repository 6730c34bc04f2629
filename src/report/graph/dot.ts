import type { Verdict } from "../../questions/results.js";
import type { Box, Emphasis, Relation } from "./diagram.js";
import { labelOf, statement, type Attributes } from "./dot-syntax.js";
import type { Figure } from "./figures.js";
import { FONTS, sizeOf, wrapped, type Font } from "./fonts.js";
import type { Point, Rectangle } from "./geometry.js";
import { instructionLines } from "./grid.js";
import { layoutOf, type Line, type PlacedBox } from "./layout.js";

const INK = "#1c2430";
const GREY = "#566070";
const VERDICT_COLOURS: Record<Verdict, string> = {
  allowed: "#14692e",
  forbidden: "#8a1c7c",
  unknown: "#7a5200",
};
const RELATION_COLOURS: Record<Relation, { full: string; faint: string }> = {
  po: { full: INK, faint: "#9aa1ab" },
  rf: { full: "#d01c2c", faint: "#e3939a" },
  co: { full: "#1a56c4", faint: "#8fabdf" },
  fr: { full: "#c76a00", faint: "#e0b27c" },
  other: { full: INK, faint: "#9aa1ab" },
};
const BOX_STYLES: Record<Emphasis, Attributes> = {
  plain: { color: GREY, fillcolor: "#f4f6fa", fontcolor: INK, penwidth: 1 },
  cycle: { color: VERDICT_COLOURS.forbidden, fillcolor: "#fbeef9", fontcolor: INK, penwidth: 2 },
  faint: { color: "#b6bcc5", fillcolor: "white", fontcolor: GREY, penwidth: 1 },
};

const CAPTION = { leastWidth: 370, mostWidth: 900, mostLines: 5, spaceBelow: 18 };
const EFFECT = { gap: 0.8, height: 23 };
const BETWEEN_FIGURES = 56;
const POINTS_PER_INCH = 72;

/** Figures side by side. Every position is given, and `nop2` tells Graphviz to keep them all. */
export function dotOf(figures: readonly Figure[]): string {
  let left = 0;
  const bodies = figures.flatMap((figure, index) => {
    const { statements, width } = drawFigure(figure, `f${index}`, left);
    left += width + BETWEEN_FIGURES;
    return statements;
  });
  return [
    "digraph execution {",
    statement("graph", { layout: "nop2", bgcolor: "white", pad: 0.25 }),
    statement("node", { shape: "plaintext", fixedsize: "shape", margin: 0 }),
    statement("edge", fontOf(FONTS.label)),
    ...bodies,
    "}",
    "",
  ].join("\n");
}

function drawFigure(figure: Figure, prefix: string, left: number): { statements: string[]; width: number } {
  const { heading, notes, diagram } = figure;
  const layout = diagram && layoutOf(diagram);
  const titleWidth = heading ? sizeOf([`${heading.title} `], FONTS.title).width : 0;
  const width = Math.max(CAPTION.leastWidth, Math.min(titleWidth, CAPTION.mostWidth), layout?.width ?? 0);
  const pen = new Pen(prefix, { x: left, y: 0 });
  const captionWidth = Math.min(width, CAPTION.mostWidth);
  if (heading) {
    pen.paragraph("title", heading.title, FONTS.title, VERDICT_COLOURS[heading.verdict], captionWidth);
    if (heading.question) pen.paragraph("outcome", heading.question, FONTS.note, GREY, captionWidth);
  }
  notes.forEach((note, index) => pen.paragraph(`note${index}`, note, FONTS.note, GREY, captionWidth));
  if (layout) {
    pen.move({ x: (width - layout.width) / 2, y: CAPTION.spaceBelow });
    layout.headings.forEach(({ text, frame }, column) =>
      pen.node(`thread${column}`, frame, {
        label: labelOf([text]),
        ...fontOf(FONTS.heading),
        fontcolor: INK,
      }),
    );
    for (const box of layout.boxes) drawBox(pen, box);
    // In reverse, so that the cycle lies on top.
    for (const arrow of layout.arrows.toReversed()) pen.edge(nameOf(arrow.from), nameOf(arrow.to), arrow);
  }
  return { statements: pen.statements, width };
}

function drawBox(pen: Pen, { box, frame, badge, initial }: PlacedBox): void {
  const name = nameOf(box);
  const lines = instructionLines(box);
  pen.node(name, frame, {
    // The effect has another font, so it is a node of its own that lies over a blank line.
    label: labelOf(box.effect ? [...lines, " "] : lines),
    ...fontOf(FONTS.instruction),
    shape: "box",
    style: "rounded,filled",
    ...BOX_STYLES[box.emphasis],
    // Lets a page that holds the picture find the event's place in the test.
    ...(box.site?.line !== undefined && { class: `event thread${box.site.thread} line${box.site.line}` }),
  });
  if (box.effect) {
    const below = {
      ...frame,
      y: frame.y + sizeOf(lines, FONTS.instruction).height / 2 + EFFECT.gap,
      height: EFFECT.height,
    };
    pen.node(`${name}_effect`, below, {
      label: labelOf([box.effect]),
      ...fontOf(FONTS.effect),
      fontcolor: GREY,
    });
  }
  if (badge) {
    const look = {
      shape: "ellipse",
      style: "filled",
      color: INK,
      fontcolor: "white",
      ...fontOf(FONTS.place),
    };
    pen.node(`${name}_place`, badge, { label: String(box.place), ...look });
  }
  if (initial) {
    pen.node(`${name}_init`, initial.frame, { label: "init", ...fontOf(FONTS.effect), fontcolor: GREY });
    pen.edge(`${name}_init`, name, initial.line);
  }
}

function nameOf({ column, row }: Box): string {
  return `event${column}_${row}`;
}

function fontOf({ name, size }: Font): Attributes {
  return { fontname: name, fontsize: size };
}

/** Writes one figure's statements, with names of its own and positions from a moving origin. */
class Pen {
  readonly statements: string[] = [];

  constructor(
    private readonly prefix: string,
    private origin: Point,
  ) {}

  move({ x, y }: Point): void {
    this.origin = { x: this.origin.x + x, y: this.origin.y + y };
  }

  /** Leaves the origin below the text. */
  paragraph(name: string, text: string, font: Font, fontcolor: string, width: number): void {
    const lines = wrapped(text, font, width, CAPTION.mostLines);
    const height = sizeOf(lines, font).height + 4;
    const frame = { x: width / 2, y: height / 2, width, height };
    this.node(name, frame, { label: labelOf(lines, "left"), ...fontOf(font), fontcolor, fixedsize: "false" });
    this.move({ x: 0, y: height });
  }

  node(name: string, frame: Rectangle, look: Attributes): void {
    const inches = (points: number): string => (points / POINTS_PER_INCH).toFixed(3);
    const place = { pos: this.position(frame), width: inches(frame.width), height: inches(frame.height) };
    this.statements.push(statement(`${this.prefix}_${name}`, { ...look, ...place }));
  }

  edge(from: string, to: string, { relation, emphasis, label, labelAt, spline, tip }: Line): void {
    const color = RELATION_COLOURS[relation][emphasis === "faint" ? "faint" : "full"];
    this.statements.push(
      statement(`${this.prefix}_${from} -> ${this.prefix}_${to}`, {
        label: labelOf(label),
        color,
        fontcolor: color,
        penwidth: emphasis === "cycle" ? 3 : 1.4,
        arrowsize: 0.8,
        lp: this.position(labelAt),
        pos: `e,${[tip, ...spline].map((point) => this.position(point)).join(" ")}`,
      }),
    );
  }

  /** Graphviz's y grows upwards. */
  private position({ x, y }: Point): string {
    return `${(this.origin.x + x).toFixed(1)},${(-this.origin.y - y).toFixed(1)}`;
  }
}
