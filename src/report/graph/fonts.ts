import { largest, type Size } from "./geometry.js";

export interface Font {
  readonly name: string;
  readonly size: number;
  /** The width of a typical character, as a fraction of the size. It errs on the wide side. */
  readonly advance: number;
}

export const FONTS = {
  title: { name: "Helvetica-Bold", size: 18, advance: 0.58 },
  note: { name: "Helvetica", size: 13, advance: 0.5 },
  heading: { name: "Helvetica-Bold", size: 16, advance: 0.65 },
  instruction: { name: "Courier-Bold", size: 14, advance: 0.6 },
  effect: { name: "Helvetica", size: 12, advance: 0.54 },
  place: { name: "Helvetica-Bold", size: 12, advance: 0.6 },
  label: { name: "Helvetica", size: 13, advance: 0.58 },
} as const satisfies Record<string, Font>;

const LINE_HEIGHT = 1.2;

export function sizeOf(lines: readonly string[], { size, advance }: Font): Size {
  return {
    width: largest(lines.map(({ length }) => length)) * size * advance,
    height: lines.length * size * LINE_HEIGHT,
  };
}

/** Breaks text at spaces, and cuts it short after `mostLines`. */
export function wrapped(text: string, font: Font, width: number, mostLines: number): string[] {
  const room = Math.floor(width / (font.size * font.advance));
  const lines = text.match(new RegExp(`\\S.{0,${room - 1}}(?=\\s|$)|\\S{${room}}`, "gu")) ?? [];
  if (lines.length <= mostLines) return lines;
  return [...lines.slice(0, mostLines - 1), `${lines[mostLines - 1]} …`];
}
