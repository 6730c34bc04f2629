import { createHash } from "node:crypto";
import type { Job } from "../host/job.js";
import { judgeMatch, type ObservedResult } from "../questions/observed/judge.js";
import type { LogEntry } from "../questions/observed/log.js";
import { matchEntry, type Candidate, type Match } from "../questions/observed/match.js";
import { DEFAULTS } from "../questions/options.js";
import { failureOf } from "../report/error-text.js";
import { InputError, withPlace, type Warning } from "../text/errors.js";
import { Source } from "../text/source.js";
import { isBySolver, type Column } from "./answer-file.js";
import { contentOf, readTest, type Input } from "./inputs.js";
import { ownModelNote } from "./own-model.js";
import { severalAtOnce } from "./spread.js";

export interface Holding {
  readonly columns: readonly Column[];
  readonly byName?: boolean;
}

/** A logged test, and the files that have its name. */
export interface Item {
  readonly entry: LogEntry;
  readonly inputs: readonly Input[];
}

export interface EntryReport {
  /** One for each column. */
  readonly results: readonly ObservedResult[];
  /** Bad input that kept the entry from being judged. */
  readonly errors: readonly Warning[];
  readonly note?: string;
}

export const job: Job<Holding, Item, EntryReport> = {
  moduleUrl: new URL("./answer-entry.js", import.meta.url).href,
  run: (holding, items) =>
    severalAtOnce(items, holding.columns.every(isBySolver), (item) => answerEntry(holding, item)),
  // Each state that is not allowed is a question of its own, so this allows for many.
  secondsAllowed: ({ columns }) =>
    columns.reduce((sum, { options }) => sum + 20 * (options.timeout ?? DEFAULTS.timeout), 10),
  lost: ({ columns }, { entry, inputs }, why) => ({
    results: columns.map(({ name }) => ({
      ...unjudged(entry, name, "unknown", why),
      file: inputs[0]?.file,
    })),
    errors: [],
  }),
};

const md5 = (bytes: Uint8Array): Uint8Array => createHash("md5").update(bytes).digest();

async function answerEntry({ columns, byName }: Holding, { entry, inputs }: Item): Promise<EntryReport> {
  const errors: InputError[] = [];
  const candidates = inputs.flatMap((input): Candidate[] => {
    try {
      const content = contentOf(input);
      return [{ test: readTest({ ...input, content }), text: new Source(content, input.file).text }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
      return [];
    }
  });
  let match = matchEntry(entry, candidates, { md5, byName });
  // The file that cannot be read may be the one that ran, unless another is shown to be.
  if (typeof match !== "string" && match.by !== "name") errors.length = 0;
  else if (errors.length > 0) match = `a test of this name cannot be read: ${errors[0]!.message}`;

  const results: ObservedResult[] = [];
  for (const column of columns) {
    if (typeof match === "string") results.push(unjudged(entry, column.name, "unmatched", match));
    else results.push(await judged(entry, match, column, errors));
  }
  return {
    results,
    errors: errors.map(failureOf),
    note: typeof match === "string" ? undefined : ownModelNote(match.test),
  };
}

async function judged(
  entry: LogEntry,
  match: Match,
  { name, options }: Column,
  errors: InputError[],
): Promise<ObservedResult> {
  try {
    return { test: entry.name, ...(await judgeMatch(match, options)), line: entry.line };
  } catch (error) {
    if (error instanceof InputError) errors.push(error);
    const { message, place } = failureOf(error);
    const why = withPlace(message, place);
    return { ...unjudged(entry, name, "unknown", why), file: match.test.file, error: why };
  }
}

function unjudged(
  entry: LogEntry,
  model: string,
  status: "unmatched" | "unknown",
  why: string,
): ObservedResult {
  return { test: entry.name, model, status, violations: [], why, line: entry.line };
}
