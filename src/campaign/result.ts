import { DEFAULTS } from "../questions/options.js";
import { plural } from "../text/words.js";
import type { Counterexample } from "./trials/counterexample.js";
import type { CampaignOptions } from "./options.js";
import type { Plan } from "./state/plan.js";
import { distinctPrograms, type Tally } from "./state/tally.js";

export interface CampaignResult {
  /** `incomplete` if the run was stopped, some program hit a limit, or none met the claim's premise. */
  readonly status: "agree" | "disagree" | "incomplete";
  /** What was tested, and on which programs, in words. */
  readonly statement: string;
  readonly coverage: string;
  readonly seed?: number;
  /** Whether the run reached its end. */
  readonly finished: boolean;
  readonly programs: number;
  readonly distinct: number;
  /** Past 131,072, `distinct` is an estimate. */
  readonly distinctIsExact: boolean;
  /** Outcomes compared. */
  readonly outcomes: number;
  /** Programs with an outcome that SC forbids, and with one that WMM forbids. */
  readonly nonSc: number;
  readonly nonWmm: number;
  /** Outcomes that went through both constructions of the proof. */
  readonly constructions: number;
  /** Programs outside the premise of the claim. */
  readonly skipped: number;
  /** Programs that hit a limit, and the first few of them. */
  readonly unanswered: number;
  readonly unansweredCases: readonly { readonly index: number; readonly why: string }[];
  /** How often each rule of a machine fired. */
  readonly rules: Readonly<Record<string, number>>;
  readonly counterexample?: Counterexample & { readonly command?: string };
}

interface Ending extends Pick<CampaignResult, "statement" | "coverage" | "counterexample"> {
  readonly plan: Plan;
  readonly tally: Tally;
  readonly isFinished: boolean;
}

export function summarise({
  statement,
  coverage,
  counterexample,
  plan,
  tally,
  isFinished,
}: Ending): CampaignResult {
  const { programs, outcomes, nonSc, nonWmm, constructions, skipped, unanswered, unansweredCases } = tally;
  const { count, exact } = distinctPrograms(tally);
  return {
    status: counterexample
      ? "disagree"
      : isFinished && unanswered === 0 && skipped < programs
        ? "agree"
        : "incomplete",
    ...{ statement, coverage, seed: plan.programs.kind === "random" ? plan.programs.seed : undefined },
    ...{ finished: isFinished || counterexample !== undefined, programs },
    // An enumeration of plain programs never repeats one.
    ...(plan.programs.kind === "exhaustive" && plan.subject.kind !== "claim"
      ? { distinct: programs, distinctIsExact: true }
      : { distinct: Math.min(count, programs), distinctIsExact: exact }),
    ...{ outcomes, nonSc, nonWmm, constructions, skipped, unanswered, unansweredCases },
    rules: Object.fromEntries(Object.entries(tally.rules).sort()),
    counterexample,
  };
}

export function everyProgramUpTo(instructions: number): string {
  return (
    `every straight-line program of up to ${plural(instructions, "instruction")} from Ld, St, Commit and Reconcile, ` +
    "on any number of threads and addresses, once for each renaming of threads, addresses and values; " +
    "each store to an address writes a nonzero value of its own, and every register and stored cell is observed"
  );
}

export function coverageOf(programs: Plan["programs"], isWhole: boolean): string {
  if (programs.kind === "exhaustive") return (isWhole ? "" : "part of ") + everyProgramUpTo(programs.largest);
  const { threads, instructions, addresses } = programs.size;
  return `random programs of seed ${programs.seed}, with up to ${threads} threads, ${instructions} instructions and ${addresses} named addresses`;
}

/** The command that meets the same counterexample again. Nothing if a model has no name on a command line. */
export function repeatCommand(
  { subject, programs, limits }: Plan,
  { model, state, includeFolders = [], variants = [] }: CampaignOptions,
  index: number,
): string | undefined {
  const flags: Record<string, string | number | undefined> = {};
  if (subject.kind === "claim") flags.claim = subject.claim;
  if (subject.kind !== "models" && subject.model) {
    flags.model =
      subject.model.kind === "shipped" ? subject.model.name : typeof model === "string" ? model : undefined;
    if (subject.kind === "equivalence") flags.machine = subject.machine;
    if (flags.model === undefined)
      return state === undefined ? undefined : `wmm campaign --state ${quoted(state)}`;
  }
  Object.assign(
    flags,
    programs.kind === "random"
      ? { seed: programs.seed, ...programs.size, first: index, count: 1 }
      : { exhaustive: programs.largest, first: index },
  );
  if (limits.unroll !== DEFAULTS.unroll) flags.unroll = limits.unroll;
  return [
    "wmm campaign",
    ...Object.entries(flags).map(([name, value]) => `--${name} ${quoted(String(value))}`),
    ...includeFolders.map((folder) => `-I ${quoted(folder)}`),
    ...variants.map((variant) => `--variant ${quoted(variant)}`),
  ].join(" ");
}

function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
