import { checkBy } from "../questions/check.js";
import { judgeFrom, machineOf, startClock, type LitmusTest } from "../questions/options.js";
import { dotOf } from "../report/graph/dot.js";
import { figuresOf } from "../report/graph/figures.js";
import { svgOf } from "../report/graph/svg.js";
import { pageOf, type Answer } from "../report/page/page.js";
import { Deadline } from "../text/deadline.js";
import { InputError, LimitError } from "../text/errors.js";
import { writeFileAtomically } from "../text/files.js";
import { Source } from "../text/source.js";
import { plural } from "../text/words.js";
import { answerAll, columnsFrom, type BatchArguments } from "./batch.js";
import { requireExtension } from "./flags.js";
import { findInputs, withContent } from "./inputs.js";
import type { ExitCode } from "./terminal.js";

/** A run holds every processor's buffers at every step, so it grows with the cube of the threads. */
const MOST_THREADS_IN_A_RUN = 64;
/** Drawing gets what the last answer has left of its time, and at least this. */
const LEAST_SECONDS_TO_DRAW = 0.25;

export async function runCheckWithPictures(
  args: BatchArguments & { graph?: string; html?: string },
): Promise<ExitCode> {
  const { graph, html } = args;
  const flag = graph === undefined ? "--html" : "--graph";
  const isDot = requireExtension("graph", graph, [".svg", ".dot"]) === ".dot";
  requireExtension("html", html, [".html", ".htm"]);
  if (args.format === "herd")
    throw new InputError(`--format herd lists states and finds no witness, so it cannot go with ${flag}`);
  const columns = columnsFrom(args);
  const inputs = await findInputs(args.paths);
  if (inputs.length > 1)
    throw new InputError(`${flag} shows one test, but was given ${plural(inputs.length, "test")}`);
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
