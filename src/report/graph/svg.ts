import { Deadline } from "../../text/deadline.js";
import { dotOf } from "./dot.js";
import type { Figure } from "./figures.js";

export async function svgOf(
  figures: readonly Figure[],
  deadline: Deadline = new Deadline(),
): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  const graphviz = await instance();
  const svg = deadline.enforce(() =>
    graphviz.renderString(dotOf(figures), { format: "svg", engine: "nop2" }),
  );
  // Drops the titles, which a viewer would show as tooltips with our internal names, and the comments.
  return svg.replace(/^(<title>.*<\/title>|<!--.*-->)\n/gm, "");
}
