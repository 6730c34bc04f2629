import type { Options } from "yargs";
import { InputError } from "../text/errors.js";
import { listed } from "../text/words.js";

/** yargs drops a lone `-` from a command's positionals, so `run` swaps it for this. */
export const STANDARD_INPUT = "\0-";
export const restored = (word: string): string => (word === STANDARD_INPUT ? "-" : word);

/** Of a flag that is given several times, the last counts. */
const last = <T>(value: T | T[]): T => (Array.isArray(value) ? value.at(-1)! : value);
const lastText = <T extends string>(value: T | T[]): T => restored(last(value)) as T;

export const text = (describe: string) =>
  ({ describe, type: "string", requiresArg: true, coerce: lastText<string> }) as const satisfies Options;

export const number = (describe: string) =>
  ({ describe, type: "number", requiresArg: true, coerce: last<number> }) as const satisfies Options;

const choice = <const T extends string>(describe: string, choices: readonly T[]) =>
  ({ describe, choices, requiresArg: true, coerce: lastText<T> }) as const satisfies Options;

const format = <const T extends string>(...others: T[]) =>
  ({
    ...choice<"text" | T>(listed(["text (the default)", ...others], "or"), ["text", ...others]),
    default: "text",
  }) as const satisfies Options;

const SECONDS = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

function toSeconds(value: string | string[]): number {
  const match = /^(\d+(?:\.\d+)?|\.\d+) *([smhd]?)$/.exec(lastText(value));
  if (!match)
    throw new InputError(`"${lastText(value)}" is not a time: write seconds, or a number and s, m, h or d`);
  return Number(match[1]) * SECONDS[match[2] as keyof typeof SECONDS];
}

export const duration = (describe: string) =>
  ({ describe, type: "string", requiresArg: true, coerce: toSeconds }) as const satisfies Options;

export const toggle = (describe: string) => ({ describe, type: "boolean" }) as const satisfies Options;

export function splitList(value: string | string[]): string[] {
  const items = [value]
    .flat()
    .flatMap((list) =>
      restored(list)
        .split(",")
        .map((item) => item.trim()),
    )
    .filter(Boolean);
  if (items.length === 0) throw new InputError("a list of models, machines, variants or cores is empty");
  return items;
}

const list = (describe: string) =>
  ({ describe, type: "string", requiresArg: true, coerce: splitList }) as const satisfies Options;

/** Gives the extension of the file that a flag names, if it is given. */
export function requireExtension(
  flag: string,
  path: string | undefined,
  extensions: readonly string[],
): string | undefined {
  const extension = extensions.find((candidate) => path?.toLowerCase().endsWith(candidate));
  if (extension || path === undefined) return extension;
  throw new InputError(`--${flag} takes a file name that ends in ${listed(extensions, "or")}, not "${path}"`);
}

const UNROLL = number("How often a loop may repeat (default 2; a counted loop runs to its end)");
const TIMEOUT = number("Seconds for each test and model (default 300)");
const MAX_STATES = number("States of a machine to search (default 2,000,000)");
const OUTCOME = text("Ask about this outcome, not the file's");
export const TEXT_OR_JSON = format("json");

export const jobs = (otherwise: string) =>
  ({ ...number(`Worker threads (default: ${otherwise})`), alias: "j" }) as const;
const JOBS = jobs("the cores, if work is long");

export const CAT_FLAGS = {
  "include-folders": {
    describe: "Also look here for cat files (repeatable)",
    type: "string",
    requiresArg: true,
    coerce: (folders: string | string[]) => [folders].flat().map(restored),
    alias: "I",
  },
  variants: { ...list('The variants that are true in a cat file\'s "if"'), alias: "variant" },
} as const;

export const AS_SOURCE = { "as-source": toggle("Judge a C test without compiling it") } as const;

/** Who judges many tests, and within which limits. */
export const JUDGE_FLAGS = {
  model: {
    ...list(
      "Shipped models (default wmm), native for each test's own, or .json or .cat files, separated by commas",
    ),
    alias: "m",
  },
  ...CAT_FLAGS,
  ...AS_SOURCE,
  engine: choice("smt (the default), or machine for the model's own", ["smt", "machine"]),
  machine: list("Machines in place of models: sc, tso, pso, wmm, wmm-s, ccm-ooo or fm-ooo"),
  unroll: UNROLL,
  timeout: TIMEOUT,
  "max-states": MAX_STATES,
  jobs: JOBS,
  "keep-rounds": toggle("Unroll the failed rounds of loops too"),
} as const;

export const BATCH_FLAGS = {
  ...JUDGE_FLAGS,
  format: format("json", "herd"),
  outcome: OUTCOME,
  strict: toggle("Exit with 1 on a hang, a data race, a bad address or a bounded verdict too"),
} as const;

export const QUERY_FLAGS = {
  model: {
    ...text("A shipped model (default wmm), native for the test's own, or a .json or .cat file"),
    alias: "m",
  },
  ...CAT_FLAGS,
  outcome: OUTCOME,
  unroll: UNROLL,
  timeout: number("Seconds before it gives up (default 300)"),
} as const;

export const CAMPAIGN_FLAGS = {
  ...CAT_FLAGS,
  format: TEXT_OR_JSON,
  unroll: number("How often a loop may repeat (default 2)"),
  timeout: number("Seconds for each program (default 60)"),
  "max-states": MAX_STATES,
  jobs: JOBS,
} as const;

export const SIMULATE_FLAGS = {
  core: list("sc, sc-pf, tso, tso-pf, wmm (the default) or alpha, separated by commas, or all"),
  runs: number("So many runs with varied timing, for a histogram of states"),
  seed: number("Their seed (default 1)"),
  outcome: OUTCOME,
  config: text("A multiprocessor of your own, as a .json file"),
  "show-config": toggle("Print the configuration, to start your own from"),
  graph: text("Draw the cycles as stacked bars in this .svg file"),
  format: format("json", "litmus7"),
  "max-cycles": number("Cycles of one run (default 20,000,000)"),
  timeout: number("Seconds for all runs of a program on a core (default none)"),
  jobs: JOBS,
  strict: toggle("Exit with 1 on a hang or a bad address too"),
} as const;
