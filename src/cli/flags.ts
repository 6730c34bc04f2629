import type { Options } from "yargs";
import { InputError } from "../text/errors.js";

/** Of a flag that is given several times, the last counts. */
const last = <T>(value: T | T[]): T => (Array.isArray(value) ? value.at(-1)! : value);

export const text = (describe: string) =>
  ({ describe, type: "string", requiresArg: true, coerce: last<string> }) as const satisfies Options;

export const number = (describe: string) =>
  ({ describe, type: "number", requiresArg: true, coerce: last<number> }) as const satisfies Options;

const choice = <const T extends string>(describe: string, choices: readonly T[]) =>
  ({ describe, choices, requiresArg: true, coerce: last<T> }) as const satisfies Options;

const SECONDS = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

function toSeconds(value: string | string[]): number {
  const match = /^(\d+(?:\.\d+)?|\.\d+) *([smhd]?)$/.exec(last(value));
  if (!match)
    throw new InputError(`"${last(value)}" is not a time: write seconds, or a number and s, m, h or d`);
  return Number(match[1]) * SECONDS[match[2] as keyof typeof SECONDS];
}

export const duration = (describe: string) =>
  ({ describe, type: "string", requiresArg: true, coerce: toSeconds }) as const satisfies Options;

export const toggle = (describe: string) => ({ describe, type: "boolean" }) as const satisfies Options;

export function splitList(value: string | string[]): string[] {
  const items = [value]
    .flat()
    .flatMap((list) => list.split(",").map((item) => item.trim()))
    .filter(Boolean);
  if (items.length === 0) throw new InputError("a list of models, machines, variants or cores is empty");
  return items;
}

const list = (describe: string) =>
  ({ describe, type: "string", requiresArg: true, coerce: splitList }) as const satisfies Options;

const UNROLL = number("How often a backward jump may be taken (default 2; a counted loop runs to its end)");
const TIMEOUT = number("Seconds for each test, after which the answer is unknown (default 300)");
const MAX_STATES = number("States of a machine, after which the answer is unknown");
export const JOBS = {
  ...number("Worker threads (default: the cores, if there is enough work)"),
  alias: "j",
} as const;
export const MODEL = text("A shipped model, or a .json or .cat file (default wmm)");
const OUTCOME = text("Ask about this outcome, not the file's");
export const TEXT_OR_JSON = { ...choice("Output format", ["text", "json"]), default: "text" } as const;

export const CAT_FLAGS = {
  "include-folders": {
    describe: "Also look in this folder for cat files (repeatable)",
    type: "string",
    requiresArg: true,
    coerce: (folders: string | string[]) => [folders].flat(),
    alias: "I",
  },
  variants: {
    ...list('Variants that are true in a cat file\'s "if", separated by commas'),
    alias: "variant",
  },
} as const;

export const AS_SOURCE = {
  "as-source": toggle("Judge a C test without compiling it, whatever the model"),
} as const;

/** Who judges many tests, and within which limits. */
export const JUDGE_FLAGS = {
  model: { ...list("Shipped models, or .json or .cat files, separated by commas (default wmm)"), alias: "m" },
  ...CAT_FLAGS,
  ...AS_SOURCE,
  engine: choice("The solver (default), or the explorer on the model's machine", ["smt", "machine"]),
  machine: list("Machines to explore, separated by commas"),
  unroll: UNROLL,
  timeout: TIMEOUT,
  "max-states": MAX_STATES,
  jobs: JOBS,
  "keep-rounds": toggle("Unroll the failed rounds of loops too, in place of dropping them"),
} as const;

export const BATCH_FLAGS = {
  ...JUDGE_FLAGS,
  format: { ...choice("Output format", ["text", "json", "herd"]), default: "text" },
  outcome: OUTCOME,
  strict: toggle("Exit with 1 on a hang, a data race, a bad address or a bounded verdict too"),
} as const;

export const QUERY_FLAGS = {
  model: { ...MODEL, alias: "m" },
  ...CAT_FLAGS,
  outcome: OUTCOME,
  unroll: UNROLL,
  timeout: TIMEOUT,
} as const;

export const CAMPAIGN_FLAGS = {
  ...CAT_FLAGS,
  format: TEXT_OR_JSON,
  unroll: UNROLL,
  timeout: number("Seconds for each program, after which it counts as unanswered (default 60)"),
  "max-states": MAX_STATES,
  jobs: JOBS,
} as const;

export const SIMULATE_FLAGS = {
  core: list("sc, sc-pf, tso, tso-pf, wmm or alpha, separated by commas, or all (default wmm)"),
  runs: number("So many runs with changes of timing and placement, for a histogram of final states"),
  seed: number("Their seed (default 1)"),
  outcome: OUTCOME,
  config: text("A multiprocessor of your own, as a .json file"),
  "show-config": toggle("Print the configuration, to start your own from"),
  graph: text("Draw the cycles as stacked bars in this .svg file"),
  format: { ...choice("Output format", ["text", "json", "litmus7"]), default: "text" },
  "max-cycles": number("Cycles of one run, after which there is no answer (default 20,000,000)"),
  timeout: number("Seconds for a program on a core, after which there is no answer (default none)"),
  jobs: JOBS,
  strict: toggle("Exit with 1 on a hang or a bad address too"),
} as const;
