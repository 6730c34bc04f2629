import type { ProblemView, Result, Site } from "../questions/results.js";
import { listed } from "../text/words.js";
import type { Style } from "./style.js";
import { traceLines } from "./trace-text.js";
import { executionLines } from "./witness-text.js";

/** One instruction that one or more threads run. */
export function placesText(sites: readonly Site[]): string {
  const { instruction, line } = sites[0]!;
  return `"${instruction}" in ${listed(sites.map(({ thread }) => `P${thread}`))}${line ? `, line ${line}` : ""}`;
}

export function problemLine({ kind, sites, witness }: ProblemView): string {
  const places = listed(sites.map((site) => placesText([site])));
  const access = witness?.events[sites[0]!.event ?? -1];
  switch (kind) {
    case "data-race":
      return `Data race on ${access!.address}: ${places}.`;
    case "hang":
      return `Hang: ${places} can wait for ever.`;
    case "assertion":
      return `Assertion can fail: ${places}.`;
    case "bad-address":
      return `Bad address: ${places} can ${access ? `access ${access.address}` : "go out of bounds"}.`;
  }
}

const NAMES: Readonly<Record<ProblemView["kind"], string>> = {
  "data-race": "the data race",
  hang: "the hang",
  assertion: "the failure",
  "bad-address": "the bad address",
};

export function problemEvidenceLines({ kind, sites, witness, trace }: ProblemView, style: Style): string[] {
  const line = kind === "hang" || kind === "data-race" ? undefined : sites[0]!.line;
  const name = NAMES[kind] + (line ? ` at line ${line}` : "");
  if (trace) return [`How the machine comes to ${name}:`, ...traceLines(trace, style)];
  const { events, memoryOrder } = witness!;
  const accesses = sites.flatMap(({ event }) => (event === undefined ? [] : events[event]!));
  const numbered = accesses.map(({ id }) => (memoryOrder ? `step ${memoryOrder.indexOf(id) + 1}` : `e${id}`));
  const last = {
    "data-race": `Nothing orders ${listed(numbered)}.`,
    hang: "Each waiting thread has read what memory holds for good, and no other thread is left to change it.",
    assertion: `Then P${sites[0]!.thread} fails "${sites[0]!.instruction}".`,
    "bad-address": numbered[0]
      ? `The access is ${numbered[0]}.`
      : `Then P${sites[0]!.thread} goes out of bounds.`,
  }[kind];
  return [...(events.length > 0 ? executionLines(witness!, `shows ${name}`) : []), last];
}

/** The kinds of problem that neither the verdict nor a flag names. */
export function otherProblems({ problems = [], quantifier }: Result): string[] {
  const kinds = new Set(problems.map(({ kind }) => kind));
  return [...kinds].filter(
    (kind) => kind !== "data-race" && (kind !== "assertion" || quantifier !== "assertions"),
  );
}
