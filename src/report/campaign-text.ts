import type { Progress } from "../campaign/options.js";
import type { CampaignResult } from "../campaign/result.js";
import type { Counterexample } from "../campaign/trials/counterexample.js";
import { grouped, plural } from "../text/words.js";
import { evidenceLines } from "./result-text.js";
import { columns, linesOf, printable, type Style } from "./style.js";

const WIDTH = 100;

const wrapped = (text: string): string[] => linesOf(printable(text), WIDTH);

function statusLine(
  { status, finished, programs, skipped, unanswered }: CampaignResult,
  style: Style,
): string {
  const count = plural(programs, "program");
  if (status === "disagree") return `${style.red("disagree")}: a counterexample after ${count}`;
  if (status === "agree") return `${style.allowed("agree")}: no counterexample in ${count}`;
  if (finished && skipped === programs)
    return `${style.unknown("incomplete")}: nothing was compared, since no program met the claim's premise`;
  const why = finished ? `${grouped(unanswered)} of ${count} got no answer` : `stopped after ${count}`;
  return `${style.unknown("incomplete")}: ${why}; no counterexample among those answered`;
}

function effortLines(result: CampaignResult): string[] {
  const { programs, skipped, unanswered, nonWmm, constructions, rules } = result;
  const compared = programs - skipped - unanswered;
  const share = (count: number): string =>
    `${grouped(count)} (${((100 * count) / Math.max(1, compared)).toFixed(1)}%)`;
  const rows = [
    [
      "Programs",
      `${grouped(programs)}, of which ${result.distinctIsExact ? "" : "about "}${grouped(result.distinct)} distinct`,
    ],
    skipped > 0 && ["Outside the claim's premise", grouped(skipped)],
    ["Hit a limit", grouped(unanswered)],
    ["With a non-SC outcome", share(result.nonSc)],
    nonWmm > 0 && ["With a non-WMM outcome", share(nonWmm)],
    ["Outcomes compared", grouped(result.outcomes)],
    constructions > 0 && ["Through both constructions", grouped(constructions)],
  ].filter((row) => row !== false);
  const fired = Object.entries(rules).map(([rule, count]) => [printable(rule), grouped(count)]);
  const limited = result.unansweredCases.map(({ index, why }) => `  --first ${index}: ${printable(why)}`);
  return [
    ...columns(rows, "  "),
    ...(fired.length > 0 ? ["", "Rules fired:", ...columns(fired, "  ")] : []),
    ...(limited.length > 0 ? ["", "No answer for:", ...limited] : []),
  ];
}

export function findingText({ instructions, allowedBy, forbiddenBy, problem }: Counterexample): string {
  const finding = problem
    ? `on which ${problem}`
    : `with an outcome allowed by ${allowedBy}, forbidden by ${forbiddenBy}`;
  return `A program of ${plural(instructions, "instruction")}, ${finding}:`;
}

function counterexampleLines({ counterexample }: CampaignResult, style: Style): string[] {
  if (!counterexample) return [];
  const { litmus, evidence, command } = counterexample;
  return [
    ...["", printable(findingText(counterexample))],
    ...["", printable(litmus)],
    ...(evidence.limit ? [printable(`No witness: ${evidence.limit}.`)] : evidenceLines(evidence, style)),
    ...(command ? ["", `To repeat it: ${printable(command)}`] : []),
  ];
}

export function campaignText(result: CampaignResult, style: Style): string {
  return [
    ...wrapped(`Claim: ${result.statement}.`),
    ...wrapped(`Tried: ${result.coverage}.`),
    ...["", ...effortLines(result), ...counterexampleLines(result, style)],
    ...["", statusLine(result, style), ""],
  ].join("\n");
}

/** How far a comparison has looked. */
export function searchedText({ coverage, counterexample, unanswered }: CampaignResult): string {
  const gap = unanswered > 0 ? `, but ${plural(unanswered, "program")} got no answer` : "";
  return coverage && `No ${counterexample ? "smaller " : ""}difference was found${gap}. Tried: ${coverage}.`;
}

export function comparisonText(result: CampaignResult, style: Style): string {
  const { counterexample } = result;
  const searched = wrapped(searchedText(result));
  const found = counterexample ? [...counterexampleLines(result, style).slice(1), ""] : [];
  return [...found, ...searched, "", statusLine(result, style), ""].join("\n");
}

function clock(seconds: number): string {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  return `${hours ? `${hours}:${String(minutes).padStart(2, "0")}` : minutes}:${String(rest).padStart(2, "0")}`;
}

/** `resumed` is the number of programs that earlier runs had done. */
export function progressText({ programs, done }: Progress, resumed: number, seconds: number): string {
  const left = done
    ? `, ${Math.floor(100 * done)}%, ${clock(Math.max(0, seconds / done - seconds))} left`
    : "";
  return `${plural(programs, "program")}, ${grouped(Math.round((programs - resumed) / seconds))} a second${left}`;
}
