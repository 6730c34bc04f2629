import { extname } from "node:path";
import { check, type CheckOptions } from "../questions/check.js";
import { judgeFrom, machineOf, type LitmusTest } from "../questions/options.js";
import { dotOf } from "../report/graph/dot.js";
import { figuresOf } from "../report/graph/figures.js";
import { svgOf } from "../report/graph/svg.js";
import { pageOf, type Answer } from "../report/page/page.js";
import { InputError } from "../text/errors.js";
import { readInputFile, writeFileAtomically } from "../text/files.js";
import { Source } from "../text/source.js";
import { listed, plural } from "../text/words.js";
import { answerAll, columnsFrom, type BatchArguments } from "./batch.js";
import { findInputs, readTest, type Input } from "./inputs.js";
import { EXIT, type ExitCode } from "./terminal.js";

/** A run holds every processor's buffers at every step, so it grows with the cube of the threads. */
const MOST_THREADS_IN_A_RUN = 64;

export async function runCheckWithPictures(
  args: BatchArguments & { graph?: string; html?: string },
): Promise<ExitCode> {
  const { graph, html, outcome } = args;
  if (graph !== undefined) requireExtension("graph", graph, [".svg", ".dot"]);
  if (html !== undefined) requireExtension("html", html, [".html", ".htm"]);
  const columns = columnsFrom(args);
  const inputs = await findInputs(args.paths);
  if (inputs.length > 1)
    throw new InputError(
      `--${graph === undefined ? "html" : "graph"} shows one test, but was given ${plural(inputs.length, "test")}`,
    );
  const input = withContent(inputs[0]!);
  const exitCode = await answerAll("check", args, columns, [input]);
  if (exitCode === EXIT.badInput) return exitCode;

  // The solver gives the same witness each time, so these are the answers that were printed.
  const test = readTest(input);
  const answers: Answer[] = [];
  for (const { options } of columns)
    answers.push(await answer(test, { ...options, outcome }, html !== undefined));
  if (graph !== undefined) {
    const figures = answers.flatMap(({ result }) => figuresOf(result));
    writeFileAtomically(graph, extensionOf(graph) === ".dot" ? dotOf(figures) : await svgOf(figures));
  }
  if (html !== undefined) {
    const { name, description } = test;
    const listing = new Source(input.content!, input.file).text;
    writeFileAtomically(html, await pageOf({ name, description, listing, answers }));
  }
  return exitCode;
}

function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

function requireExtension(option: string, path: string, extensions: readonly string[]): void {
  if (extensions.includes(extensionOf(path))) return;
  throw new InputError(
    `--${option} takes a file name that ends in ${listed(extensions, "or")}, not "${path}"`,
  );
}

/** Reads the file once and for all, since it may be a pipe. */
function withContent(input: Input): Input {
  try {
    return { ...input, content: input.content ?? readInputFile(input.file) };
  } catch {
    // `answerAll` meets the same fault, and reports it in the format that was asked for.
    return input;
  }
}

async function answer(test: LitmusTest, options: CheckOptions, wantsRun: boolean): Promise<Answer> {
  const judge = judgeFrom(options);
  if (!wantsRun || options.trace || judge.engine === "machine" || !machineOf(judge.model))
    return { result: await check(test, options) };
  const traced =
    test.threads.length > MOST_THREADS_IN_A_RUN ? undefined : await check(test, { ...options, trace: true });
  if (traced && traced.verdict !== "unknown") return { result: traced };
  // The verdict stands even if the search for a run meets a limit.
  const result = await check(test, options);
  const whyNoRun = traced?.limit ?? `the test has more than ${MOST_THREADS_IN_A_RUN} threads`;
  return result.verdict === "allowed" ? { result, whyNoRun } : { result };
}
