import type { SimulationResult } from "../questions/simulation.js";
import { SLOT_STATES, type SlotState } from "../timing/statistics.js";
import { markup, type Html } from "./page/html.js";
import { baselineOf } from "./simulation-text.js";

// The paper's two figures of results, one above the other.

/** Okabe and Ito's, which colour-blind readers can tell apart. */
const COLOURS: Readonly<Record<SlotState, string>> = {
  active: "#0072b2",
  empty: "#bbbbbb",
  exe: "#56b4e9",
  pendSt: "#e69f00",
  flushLS: "#009e73",
  flushInv: "#d55e00",
  flushRep: "#cc79a7",
};

const [LEFT, RIGHT, BAR, STEP, GAP] = [64, 24, 24, 32, 28];
const LEAST_WIDTH = 640;
/** Of a panel: what is above its plot, and below. */
const [ABOVE, BELOW] = [76, 72];

interface Bar {
  readonly label?: string;
  /** From the bottom up. */
  readonly parts: readonly { readonly name: string; readonly colour: string; readonly size: number }[];
}

interface Panel {
  readonly title: string;
  readonly height: number;
  readonly legend: readonly SlotState[];
  /** One for each program. */
  readonly groups: readonly { readonly name: string; readonly bars: readonly Bar[] }[];
}

/** `programs` has the results of each, on the same cores. All their runs have ended. */
export function simulationChart(programs: readonly (readonly SimulationResult[])[]): string {
  const panels = [timePanel(programs), ...earlyCommitPanel(programs)];
  const least = programs.length * (Math.max(3, programs[0]!.length) * STEP + GAP);
  const width = Math.max(LEAST_WIDTH, LEFT + least + RIGHT);
  let height = 0;
  const drawn = panels.map((panel) => {
    const top = height;
    height += ABOVE + panel.height + BELOW;
    return markup`<g transform="translate(0 ${top})">\n${draw(panel, width)}</g>\n`;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="white"/>\n${drawn}</svg>\n`.markup;
}

function timePanel(programs: readonly (readonly SimulationResult[])[]): Panel {
  const groups = programs.map((results) => ({
    name: results[0]!.test,
    bars: results.map(({ core, active, stalls }) => ({
      label: core,
      parts: SLOT_STATES.map((name) => ({
        name,
        colour: COLOURS[name],
        size: (name === "active" ? active : stalls[name]) / baselineOf(results).cycles,
      })),
    })),
  }));
  const title = `Execution time, normalised to ${baselineOf(programs[0]!).core}, and its split at the commit slot`;
  return { title, height: 300, legend: SLOT_STATES, groups };
}

function earlyCommitPanel(programs: readonly (readonly SimulationResult[])[]): Panel[] {
  const groups = programs.flat().flatMap(({ test, earlyCommit }) =>
    earlyCommit
      ? {
          name: test,
          bars: [{ parts: [{ name: "cycles", colour: COLOURS.active, size: earlyCommit.meanCycles }] }],
        }
      : [],
  );
  const title = "Average cycles by which alpha commits a store early";
  return groups.length > 0 ? [{ title, height: 140, legend: [], groups }] : [];
}

const totalOf = ({ parts }: Bar): number => parts.reduce((sum, { size }) => sum + size, 0);
const rounded = (coordinate: number): number => Math.round(coordinate * 10) / 10;

/** Round numbers from 0 to just above `most`. */
function ticksUpTo(most: number): number[] {
  const unit = 10 ** Math.floor(Math.log10(most / 6));
  const step = unit * [1, 2, 5, 10].find((factor) => unit * factor >= most / 6)!;
  return Array.from({ length: Math.floor(most / step) + 2 }, (_, index) =>
    Number((index * step).toPrecision(3)),
  );
}

function draw({ title, height, legend, groups }: Panel, width: number): Html {
  const ticks = ticksUpTo(Math.max(1, ...groups.flatMap(({ bars }) => bars.map(totalOf))));
  const y = (value: number): number => rounded(ABOVE + height * (1 - value / ticks.at(-1)!));
  const room = (width - LEFT - RIGHT) / groups.length;
  const bar = (drawn: Bar, x: number): Html => {
    let below = 0;
    const parts = drawn.parts.map(({ name, colour, size }) => {
      const [bottom, top] = [y(below), y((below += size))];
      return (
        bottom > top &&
        markup`<rect x="${x - BAR / 2}" y="${top}" width="${BAR}" height="${rounded(bottom - top)}" fill="${colour}"><title>${name} ${size.toPrecision(3)}</title></rect>\n`
      );
    });
    return markup`${parts}<text x="${x}" y="${y(below) - 4}" text-anchor="middle" font-size="11">${below.toFixed(2)}</text>
${drawn.label !== undefined && markup`<text transform="translate(${x + 5} ${y(0) + 12}) rotate(-45)" text-anchor="end">${drawn.label}</text>\n`}`;
  };
  const grid = ticks.map(
    (tick) =>
      markup`<path d="M${LEFT} ${y(tick)}H${width - RIGHT}" stroke="${tick === 0 ? "#222" : "#e2e2e2"}"/><text x="${LEFT - 8}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>\n`,
  );
  const keys = legend.map(
    (name, index) =>
      markup`<rect x="${LEFT + 78 * index}" y="42" width="12" height="12" fill="${COLOURS[name]}"/><text x="${LEFT + 78 * index + 16}" y="52">${name}</text>\n`,
  );
  const plots = groups.map(({ name, bars }, index) => {
    const middle = Math.round(LEFT + room * (index + 0.5));
    const longest = Math.floor(room / 8);
    const shown = name.length > longest ? `${name.slice(0, longest - 1)}…` : name;
    return markup`${bars.map((one, place) => bar(one, middle + STEP * (place - (bars.length - 1) / 2)))}<text x="${middle}" y="${y(0) + (bars[0]!.label ? 60 : 20)}" text-anchor="middle" font-size="13" font-weight="bold">${shown}</text>\n`;
  });
  return markup`<text x="${LEFT}" y="${legend.length > 0 ? 28 : 56}" font-size="15" font-weight="bold">${title}</text>\n${keys}${grid}${plots}`;
}
