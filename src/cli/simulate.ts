import { availableParallelism } from "node:os";
import { runJob } from "../host/run-job.js";
import { requireJobs, requireTimeout, requireWhole, type LitmusTest } from "../questions/options.js";
import { viewSimulation, type SimulationResult } from "../questions/simulation.js";
import { problemText } from "../report/error-text.js";
import { litmus7Log } from "../report/herd-log.js";
import { simulationChart } from "../report/simulation-chart.js";
import { endLines, isComplete, simulationText } from "../report/simulation-text.js";
import { printable } from "../report/style.js";
import { InputError } from "../text/errors.js";
import { readInputFile, writeFileAtomically } from "../text/files.js";
import { grouped, plural } from "../text/words.js";
import { loadConfig, papersConfigPath } from "../timing/config.js";
import { CORE_NAMES, coreNamed } from "../timing/cores.js";
import { addTotals, MOST_CYCLES, noTotals } from "../timing/simulate.js";
import { findInputs, withWorkloads, type Input } from "./inputs.js";
import {
  job,
  readForTiming,
  runShare,
  type ProgramFile,
  type Setting,
  type Share,
  type ShareResult,
} from "./simulate-job.js";
import {
  errorStyle,
  EXIT,
  outputStyle,
  print,
  printError,
  printJson,
  printNow,
  ProgressLine,
  warn,
  worstOf,
  type ExitCode,
} from "./terminal.js";

export interface SimulateArguments {
  readonly paths?: readonly string[];
  readonly core?: readonly string[];
  readonly runs?: number;
  readonly seed?: number;
  readonly outcome?: string;
  readonly config?: string;
  readonly showConfig?: boolean;
  readonly maxCycles?: number;
  readonly timeout?: number;
  readonly jobs?: number;
  readonly graph?: string;
  readonly strict?: boolean;
  readonly format: "text" | "json" | "litmus7";
}

const DEFAULT_SEED = 1;
/** The runs of one program on one core are cut into so many shares at most, if each gets enough. */
const [MOST_SHARES, LEAST_RUNS] = [16, 2000];
/** Unless told how many workers to use, the command works alone for so long. */
const SECONDS_ALONE = 1.5;

/** A file, and either its program or why it cannot be read. */
type Subject = { readonly file: string } & (
  { readonly program: ProgramFile; readonly test: LitmusTest } | { readonly error: InputError }
);

export async function runSimulate(args: SimulateArguments): Promise<ExitCode> {
  const config = loadConfig(args.config);
  if (args.showConfig) {
    print(new TextDecoder().decode(readInputFile(args.config ?? papersConfigPath())));
    return EXIT.answered;
  }
  const cores = coresFrom(args);
  const ranges = rangesFrom(args);
  if (args.format === "litmus7" && cores.length > 1)
    warn({ message: "wmm observed takes a log for one chip's, so it will add up the runs of these cores" });
  const subjects = (await findInputs(withWorkloads(args.paths!))).map((input) =>
    subjectOf(input, args.outcome),
  );
  const shares = subjects.flatMap((subject) =>
    "error" in subject
      ? []
      : cores.flatMap((core) => ranges.map((runs) => ({ program: subject.program, core, runs }))),
  );
  const { maxCycles, timeout } = args;
  const setting = {
    config,
    maxCycles,
    timeout,
    shares: ranges.length,
    progress: new BigInt64Array(new SharedArrayBuffer(8)),
  };
  const line = new ProgressLine();
  const outcomes = resultsOf(setting, shares, args.jobs, line);
  const programs: SimulationResult[][] = [];
  let exitCode: ExitCode = EXIT.answered;

  for (const subject of subjects) {
    const results: SimulationResult[] = [];
    let error = "error" in subject ? subject.error : undefined;
    if ("test" in subject) {
      const { test } = subject;
      line.clear();
      warnAbout(test, config.cores);
      for (const core of cores) {
        const totals = noTotals();
        for (let left = ranges.length; left > 0; left--) {
          const more = (await outcomes.next()).value as ShareResult;
          if ("problem" in more) error ??= new InputError(more.problem, more.place);
          else addTotals(totals, more);
        }
        results.push(viewSimulation(test, coreNamed(core), config, totals, ranges[0]?.seed));
      }
      line.clear();
      if (!error) await show(test, results, args.format, programs.push(results) === 1);
    }
    if (error && args.format === "json")
      for (const core of cores)
        printJson({
          file: subject.file,
          core,
          error: error.message,
          line: error.place?.line,
          column: error.place?.column,
        });
    if (error) printError(problemText("error", error.problem, error.place, errorStyle()));
    const codes = error ? [EXIT.badInput] : results.map((result) => exitCodeOf(result, args.strict));
    exitCode = codes.reduce(worstOf, exitCode);
  }
  await outcomes.return(undefined);
  if (args.graph !== undefined) drawTo(args.graph, programs);
  return exitCode;
}

/** It also checks the options that no other function does. */
function coresFrom({
  paths = [],
  core = ["wmm"],
  graph,
  jobs,
  maxCycles,
  timeout,
}: SimulateArguments): string[] {
  if (paths.length === 0)
    throw new InputError("name a program, such as @radix, or @workloads for all that are shipped");
  if (graph !== undefined && !/\.svg$/i.test(graph))
    throw new InputError(`--graph takes a file name that ends in .svg, not "${graph}"`);
  requireJobs(jobs);
  if (maxCycles !== undefined) requireWhole("max-cycles", maxCycles, 1, MOST_CYCLES);
  if (timeout !== undefined) requireTimeout(timeout);
  return [
    ...new Set(core.flatMap((name) => (name.toLowerCase() === "all" ? CORE_NAMES : coreNamed(name).name))),
  ];
}

/** The shares do not depend on the workers, so neither do the results. */
function rangesFrom({ runs: given, seed: chosen }: SimulateArguments): Share["runs"][] {
  if (given === undefined && chosen === undefined) return [undefined];
  const [runs, seed] = [given ?? 1, chosen ?? DEFAULT_SEED];
  requireWhole("runs", runs, 1, 1_000_000_000);
  if (!Number.isSafeInteger(seed)) throw new InputError("--seed takes a whole number");
  const count = Math.min(MOST_SHARES, Math.ceil(runs / LEAST_RUNS));
  const start = (share: number): number => Math.floor((runs * share) / count);
  return Array.from({ length: count }, (_, share) => ({ seed, from: start(share), to: start(share + 1) }));
}

function subjectOf({ file, content, problem }: Input, outcome?: string): Subject {
  try {
    if (problem) throw new InputError(problem);
    const program = { file, content: content ?? readInputFile(file), outcome };
    return { file, program, test: readForTiming(program) };
  } catch (error) {
    if (error instanceof InputError) return { file, error };
    throw error;
  }
}

function warnAbout(test: LitmusTest, cores: number): void {
  test.warnings.forEach(warn);
  const threads = test.threads.length;
  if (threads > cores)
    warn({
      message: `${test.name} has ${threads} threads and the configuration ${plural(cores, "core")}, so it gets ${threads} cores`,
    });
}

class WorkIsLong extends Error {}

async function* resultsOf(
  setting: Setting,
  shares: readonly Share[],
  jobs: number | undefined,
  line: ProgressLine,
): AsyncGenerator<ShareResult> {
  let done = 0;
  const redraw = (): void =>
    line.update((seconds) => {
      const instructions = Number(Atomics.load(setting.progress, 0));
      return `${done} of ${plural(shares.length, "simulation")}, ${plural(instructions, "instruction")}, ${grouped(Math.round(instructions / seconds))} a second`;
    });
  const workers = (): number => Math.min(shares.length - done, jobs ?? availableParallelism());
  const poolAt = performance.now() + (jobs === undefined ? 1000 * SECONDS_ALONE : 0);
  const onProgress = (): void => {
    if (workers() > 1 && performance.now() >= poolAt) throw new WorkIsLong();
    redraw();
  };
  try {
    for (; done < shares.length; done++) yield runShare(setting, shares[done]!, onProgress);
  } catch (error) {
    if (!(error instanceof WorkIsLong)) throw error;
    const timer = setInterval(redraw, 250);
    try {
      for await (const result of runJob(job, setting, shares.slice(done), {
        workers: workers(),
        chunkSize: 1,
      })) {
        done++;
        yield result;
      }
    } finally {
      clearInterval(timer);
    }
  }
}

async function show(
  test: LitmusTest,
  results: SimulationResult[],
  format: SimulateArguments["format"],
  isFirst: boolean,
): Promise<void> {
  if (format === "json") return results.forEach(printJson);
  if (format === "text")
    return printNow((isFirst ? "" : "\n") + simulationText(test, results, outputStyle()));
  for (const result of results) {
    await printNow(printable(litmus7Log(test, result)));
    // The log only counts these runs.
    const lines = endLines(result, errorStyle());
    if (lines.length > 0) printError(`wmm: ${printable(test.name)}:\n${lines.join("\n")}\n`);
  }
}

function exitCodeOf({ problems, limit, states }: SimulationResult, strict?: boolean): ExitCode {
  if (problems.some(({ kind }) => strict || kind === "assertion")) return EXIT.disagreement;
  const hangs = problems.some(({ kind }) => kind === "hang");
  return limit || hangs || states.length === 0 ? EXIT.noAnswer : EXIT.answered;
}

function drawTo(path: string, programs: readonly SimulationResult[][]): void {
  const whole = programs.filter((results) => results.every(isComplete));
  for (const [first] of programs.filter((results) => !whole.includes(results)))
    warn({ message: `${first!.test} is left out of ${path}, since some run did not reach its end` });
  if (whole.length > 0) writeFileAtomically(path, simulationChart(whole));
}
