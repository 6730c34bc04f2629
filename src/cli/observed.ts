import { constants, gunzipSync } from "node:zlib";
import { host } from "../host/host.js";
import { plainName, readLog } from "../questions/observed/log.js";
import { failureOf, problemText } from "../report/error-text.js";
import { entryText, summaryText, type Tally } from "../report/observed-text.js";
import { COMPILED } from "../report/result-text.js";
import { cached } from "../text/cached.js";
import { InputError, type Warning } from "../text/errors.js";
import { fileError } from "../text/files.js";
import { LIMITS } from "../text/limits.js";
import { plainText, Source } from "../text/source.js";
import { job } from "./answer-entry.js";
import { columnsFrom, namesNoModel, type BatchArguments } from "./batch.js";
import {
  contentOf,
  findInputs,
  readStandardInput,
  readTest,
  requireOneStandardInput,
  withContent,
  type Input,
} from "./inputs.js";
import { spread } from "./spread.js";
import {
  errorStyle,
  EXIT,
  ExitStatus,
  outputStyle,
  print,
  printError,
  printJson,
  ProgressLine,
  warn,
  type ExitCode,
} from "./terminal.js";

interface Arguments extends BatchArguments {
  readonly log: string;
  readonly byName?: boolean;
}

export async function runObserved(args: Arguments): Promise<ExitCode> {
  const explain = !args["no-reason"];
  const columns = columnsFrom(args).map(({ name, options }) => ({ name, options: { ...options, explain } }));
  requireOneStandardInput([args.log, ...args.paths]);
  const { text, isCut } = await logText(args.log);
  const { entries, warnings } = readLog(text, args.log);
  warnings.forEach(warn);
  if (isCut) warn({ message: `${args.log} is cut short, so it may lack tests` });
  const exit = new ExitStatus(true);
  if (isCut || warnings.length > 0) exit.add(EXIT.noAnswer);

  const progress = new ProgressLine();
  const said = new Set([""]);
  const say = (line: string): void => {
    if (said.has(line)) return;
    said.add(line);
    progress.clear();
    printError(line);
  };
  const fail = ({ message, place }: Warning): void => {
    say(problemText("error", message, place, errorStyle()));
    exit.add(EXIT.badInput);
  };
  const byName = inputsByName(await findInputs(args.paths), fail);
  const items = entries.map((entry) => ({ entry, inputs: byName.get(entry.name) ?? [] }));

  const tallies = columns.map(({ name }): Tally => ({
    model: name,
    within: 0,
    violation: 0,
    unknown: 0,
    unmatched: 0,
  }));
  let [done, matchedByName, needsGap] = [0, 0, false];
  const reports = spread(job, { columns, byName: args.byName }, items, args.jobs);
  for await (const { results, errors, note } of reports) {
    errors.forEach(fail);
    if (namesNoModel(args)) say(note ?? "");
    results.forEach(({ status, compiled, warnings: remarks = [] }, column) => {
      tallies[column]![status]++;
      if (status === "violation" || (args.strict && status === "unmatched")) exit.add(EXIT.disagreement);
      if (status === "unknown") exit.add(EXIT.noAnswer);
      if (compiled) say(`wmm: note: ${COMPILED}\n`);
      for (const { message, place } of remarks) say(problemText("warning", message, place, errorStyle()));
    });
    if (results.some(({ matchedBy }) => matchedBy === "name")) matchedByName++;
    const hasName = items[done++]!.inputs.length > 0;
    const output = hasName ? entryText(results, columns.length === 1 || !!args.explain, outputStyle()) : "";
    if (process.stdout.isTTY && (output || args.format === "json")) progress.clear();
    if (args.format === "json") results.forEach(printJson);
    else print(output);
    if (output) needsGap = !output.endsWith("\n\n");
    progress.update(() => `${done} of ${items.length} tests`);
  }
  progress.clear();

  const nameless = items.flatMap(({ entry, inputs }) => (inputs.length > 0 ? [] : entry.name));
  if (args.format === "text")
    print((needsGap ? "\n" : "") + summaryText({ tallies, nameless, matchedByName }, outputStyle()));
  if (tallies.some(({ unmatched }) => unmatched === items.length))
    fail({ message: `no entry of ${args.log} matches a test` });
  return exit.code;
}

async function logText(file: string): Promise<{ text: string; isCut: boolean }> {
  const tooLarge = new InputError(`${file} is larger than the limit of ${LIMITS.logBytes / 2 ** 20} MiB`);
  try {
    const bytes =
      file === "-" ? await readStandardInput(LIMITS.logBytes) : host().files.read(file, LIMITS.logBytes);
    if (!bytes || bytes.length > LIMITS.logBytes) throw tooLarge;
    const { content, isCut } = unpacked(bytes);
    return { text: plainText(content), isCut };
  } catch (error) {
    const isTooLarge = error === tooLarge || (error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE";
    throw isTooLarge ? tooLarge : fileError("read", file, error);
  }
}

function unpacked(bytes: Uint8Array): { content: Uint8Array; isCut: boolean } {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return { content: bytes, isCut: false };
  const limit = { maxOutputLength: LIMITS.logBytes };
  try {
    return { content: gunzipSync(bytes, limit), isCut: false };
  } catch (error) {
    if ((error as { code?: string }).code !== "Z_BUF_ERROR") throw error;
    return { content: gunzipSync(bytes, { ...limit, finishFlush: constants.Z_SYNC_FLUSH }), isCut: true };
  }
}

/** Reads no more of a litmus file than its title, so a test that is not in the log costs little and may be of any kind. */
function inputsByName(inputs: readonly Input[], fail: (error: Warning) => void): Map<string, Input[]> {
  const byName = new Map<string, Input[]>();
  for (const found of inputs) {
    try {
      const title = titleOf(found);
      const input = title === undefined ? withContent(found) : found;
      const name = plainName(title ?? readTest(input).name);
      cached(byName, name, () => []).push(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fail(failureOf(error));
    }
  }
  return byName;
}

function titleOf(input: Input): string | undefined {
  if (!/\.litmus$/i.test(input.file)) return undefined;
  return /^\s*\w+[ \t]+(\S+)/.exec(new Source(contentOf(input), input.file).text)?.[1];
}
