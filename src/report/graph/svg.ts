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
  // A viewer would show each node's name in the source as its tooltip.
  return svg.replace(/^(<title>.*<\/title>|<!--.*-->)\n/gm, "");
}
