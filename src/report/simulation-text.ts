import type { Program } from "../program/program.js";
import type { Site } from "../questions/results.js";
import type { FenceView, SimulationResult } from "../questions/simulation.js";
import { hasCondition } from "../questions/verdict.js";
import { grouped, plural } from "../text/words.js";
import { STALLS } from "../timing/statistics.js";
import { stateText } from "./names.js";
import { columns, printable, type Style } from "./style.js";
import { matchMark } from "./verdict-words.js";

const FENCES_SHOWN = 5;
const PROBLEM_WORDS = { assertion: "an assertion failed", "bad-address": "a bad address", hang: "a hang" };

/** The result that the others are measured against: WMM's as in the paper, or else the first. */
export function baselineOf(results: readonly SimulationResult[]): SimulationResult {
  return results.find(({ core }) => core === "wmm") ?? results[0]!;
}

/** Whether each run went to its end, so that its cycles mean something. */
export function isComplete({ limit, problems }: SimulationResult): boolean {
  return !limit && problems.length === 0;
}

/** One program on each core. */
export function simulationText(test: Program, results: readonly SimulationResult[], style: Style): string {
  const { seed } = results[0]!;
  const runs = Math.max(...results.map((result) => result.runs));
  const ofRuns = seed === undefined ? "" : `, ${plural(runs, "run")} of seed ${seed}, added up`;
  const parts = [
    [`${style.bold(printable(test.name))}: ${plural(test.threads.length, "thread")}${ofRuns}`],
    cycleLines(results, style),
    results.flatMap(earlyCommitLines),
    fenceLines(results, style),
    stateLines(test, results, style),
    results.flatMap((result) => endLines(result, style)),
  ];
  return `${parts.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")}\n`;
}

/** Numbers go to the right of their columns. */
function table(
  rows: readonly (readonly string[])[],
  isNumeric: (column: number) => boolean,
  style: Style,
): string[] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const padded = rows.map((row) =>
    row.map((cell, column) => (isNumeric(column) ? cell.padStart(widths[column]!) : cell)),
  );
  const [heading, ...lines] = columns(padded, "  ");
  return [style.dim(heading!), ...lines];
}

function cycleLines(results: readonly SimulationResult[], style: Style): string[] {
  const baseline = baselineOf(results);
  const ratio = (result: SimulationResult): string[] =>
    results.length === 1
      ? []
      : [isComplete(result) && isComplete(baseline) ? (result.cycles / baseline.cycles).toFixed(3) : "-"];
  const rows = results.map((result) => [
    result.core,
    grouped(result.cycles),
    ...ratio(result),
    ...[result.instructions, result.active, ...STALLS.map((stall) => result.stalls[stall])].map(grouped),
  ]);
  const heading = [
    "core",
    "cycles",
    ...(results.length > 1 ? [`/${baseline.core}`] : []),
    "instructions",
    "active",
    ...STALLS,
  ];
  return table([heading, ...rows], (column) => column > 0, style);
}

function earlyCommitLines({ core, earlyCommit }: SimulationResult): string[] {
  if (!earlyCommit) return [];
  const { stores, early, meanCycles } = earlyCommit;
  return [
    `  ${core} commits ${grouped(early)} of ${plural(stores, "store")} early, by ${meanCycles.toFixed(1)} cycles on average over all.`,
  ];
}

function siteText(threads: readonly number[], { line, instruction }: Omit<Site, "thread">): string {
  const who =
    threads.length > 2 ? plural(threads.length, "thread") : threads.map((thread) => `P${thread}`).join(" ");
  return printable(`${who}${line === undefined ? "" : `, line ${line}`}: ${instruction}`);
}

function fenceLines(results: readonly SimulationResult[], style: Style): string[] {
  const rows = results.flatMap(({ core, fences }) => {
    const total = (some: readonly FenceView[], count: "executed" | "stallCycles"): string =>
      grouped(some.reduce((sum, fence) => sum + fence[count], 0));
    const row = (some: readonly FenceView[], name: string, where: string): string[] => [
      core,
      name,
      total(some, "executed"),
      total(some, "stallCycles"),
      where,
    ];
    const rest = fences.slice(FENCES_SHOWN);
    return [
      ...fences
        .slice(0, FENCES_SHOWN)
        .map((fence) => row([fence], fence.fence, siteText(fence.threads, fence))),
      ...(rest.length > 0 ? [row(rest, "", `${rest.length} more, which --format json lists`)] : []),
    ];
  });
  if (rows.length === 0) return [];
  return table(
    [["core", "fence", "executed", "stalled", "where"], ...rows],
    (column) => column === 2 || column === 3,
    style,
  );
}

function stateLines(test: Program, results: readonly SimulationResult[], style: Style): string[] {
  const mark = hasCondition(test) ? matchMark(test.condition) : "";
  const rows = new Map<string, string[]>();
  results.forEach(({ states }, column) => {
    for (const { state, count, matches } of states) {
      const text = printable(stateText(state));
      const row = rows.get(text) ?? [text, ...results.map(() => "0"), matches ? mark : ""];
      rows.set(text, row.with(column + 1, grouped(count)));
    }
  });
  if (test.observed.length === 0 || rows.size === 0) return [];
  const sorted = [...rows.values()].sort(([first], [second]) =>
    first!.localeCompare(second!, "en", { numeric: true }),
  );
  const heading = ["final state", ...results.map(({ core }) => core), ""];
  return table([heading, ...sorted], (column) => column > 0 && column <= results.length, style);
}

/** What kept runs from giving a final state. */
export function endLines(
  { core, runs, problems, discarded, limit }: SimulationResult,
  style: Style,
): string[] {
  const share = (count: number): string =>
    runs > 1 ? ` in ${grouped(count)} of ${plural(runs, "run")}` : "";
  return [
    ...problems.flatMap(({ kind, sites, count }) => [
      `  ${core}: ${style.red(PROBLEM_WORDS[kind])}${share(count)}${kind === "hang" ? ", with these loops going on for ever" : ""}`,
      ...sites.map((site) => `    ${siteText([site.thread], site)}`),
    ]),
    ...(discarded > 0 ? [`  ${core}: the filter or an assumption did not hold${share(discarded)}`] : []),
    ...(limit ? [`  ${core}: ${style.unknown("no answer")}: ${printable(limit)}`] : []),
  ];
}
