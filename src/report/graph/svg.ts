import { dotOf } from "./dot.js";
import type { Figure } from "./figures.js";

export async function svgOf(figures: readonly Figure[]): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  const svg = (await instance()).renderString(dotOf(figures), { format: "svg", engine: "nop2" });
  // A viewer would show each node's name in the source as its tooltip.
  return svg.replace(/^(<title>.*<\/title>|<!--.*-->)\n/gm, "");
}
