import { extname } from "node:path";
import { checkBy } from "../questions/check.js";
import { judgeFrom, machineOf, startClock, type LitmusTest } from "../questions/options.js";
import { dotOf } from "../report/graph/dot.js";
import { figuresOf } from "../report/graph/figures.js";
import { svgOf } from "../report/graph/svg.js";
import { pageOf, type Answer } from "../report/page/page.js";
import { Deadline } from "../text/deadline.js";
import { InputError, LimitError } from "../text/errors.js";
import { readInputFile, writeFileAtomically } from "../text/files.js";
import { Source } from "../text/source.js";
import { listed, plural } from "../text/words.js";
import { answerAll, columnsFrom, type BatchArguments } from "./batch.js";
import { findInputs, type Input } from "./inputs.js";
import type { ExitCode } from "./terminal.js";

/** A run holds every processor's buffers at every step, so it grows with the cube of the threads. */
const MOST_THREADS_IN_A_RUN = 64;
/** Drawing gets what the last answer has left of its time, and at least this. */
const LEAST_SECONDS_TO_DRAW = 0.25;

export async function runCheckWithPictures(
  args: BatchArguments & { graph?: string; html?: string },
): Promise<ExitCode> {
  const { graph, html } = args;
  if (graph !== undefined) requireExtension("graph", graph, [".svg", ".dot"]);
  if (html !== undefined) requireExtension("html", html, [".html", ".htm"]);
  const columns = columnsFrom(args);
  const inputs = await findInputs(args.paths);
  if (inputs.length > 1)
    throw new InputError(
      `--${graph === undefined ? "html" : "graph"} shows one test, but was given ${plural(inputs.length, "test")}`,
    );
  const input = withContent(inputs[0]!);
  const answers: Answer[] = [];
  let test: LitmusTest | undefined;
  let deadline = new Deadline();
  const exitCode = await answerAll("check", args, columns, [input], async (asked, options, onVerdict) => {
    const judge = judgeFrom(options, asked);
    ({ deadline } = await startClock(judge, options));
    test = asked;
    const wantsRun =
      html !== undefined && !options.trace && judge.engine === "smt" && !!machineOf(judge.model);
    const isTooWide = wantsRun && asked.threads.length > MOST_THREADS_IN_A_RUN;
    const forPictures = {
      ...options,
      trace: options.trace || (wantsRun && !isTooWide),
      explain: !args["no-reason"],
    };
    const result = await checkBy(judge, asked, forPictures, onVerdict);
    const tooWide =
      isTooWide && result.witness ? `the test has more than ${MOST_THREADS_IN_A_RUN} threads` : undefined;
    answers.push({ result: { ...result, whyNoTrace: undefined }, whyNoRun: result.whyNoTrace ?? tooWide });
    return wantsRun ? { ...result, trace: undefined, whyNoTrace: undefined } : result;
  });
  if (!test || answers.length < columns.length) return exitCode;

  const time = deadline.atLeast(LEAST_SECONDS_TO_DRAW);
  try {
    if (graph !== undefined) {
      const figures = answers.flatMap(({ result }) => figuresOf(result));
      const isDot = extensionOf(graph) === ".dot";
      writeFileAtomically(graph, isDot ? time.enforce(() => dotOf(figures)) : await svgOf(figures, time));
    }
    if (html !== undefined) {
      const { name, description } = test;
      const listing = new Source(input.content!, input.file).text;
      writeFileAtomically(html, await pageOf({ name, description, listing, answers }, time));
    }
  } catch (error) {
    throw error instanceof LimitError ? new LimitError(`drawing the picture ${error.message}`) : error;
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
