import {
  requireJobs,
  requireSeed,
  requireTimeout,
  requireWhole,
  type LitmusTest,
} from "../questions/options.js";
import type { SimulationResult } from "../questions/simulation.js";
import { failureOf } from "../report/error-text.js";
import { litmus7Log } from "../report/herd-log.js";
import { simulationChart } from "../report/simulation-chart.js";
import { endLines, isComplete, simulationText } from "../report/simulation-text.js";
import { printable } from "../report/style.js";
import { InputError } from "../text/errors.js";
import { readInputFile, writeFileAtomically } from "../text/files.js";
import { plural } from "../text/words.js";
import { loadConfig, papersConfigPath, type Config } from "../timing/config.js";
import { CORE_NAMES, coreNamed } from "../timing/cores.js";
import { MOST_CYCLES } from "../timing/simulate.js";
import { requireExtension } from "./flags.js";
import { contentOf, findInputs, withWorkloads, type Input } from "./inputs.js";
import { readForTiming } from "./simulate-job.js";
import { Simulations, type Plan, type Subject } from "./simulate-shares.js";
import {
  errorFields,
  errorStyle,
  EXIT,
  ExitStatus,
  outputStyle,
  print,
  printError,
  printJson,
  printNow,
  reportFailure,
  warn,
  type ExitCode,
} from "./terminal.js";

interface SimulateArguments {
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
const MOST_RUNS = 1_000_000_000;

export async function runSimulate(args: SimulateArguments): Promise<ExitCode> {
  const { paths = [], format, graph } = args;
  const config = loadConfig(args.config);
  if (args.showConfig) {
    print(new TextDecoder().decode(readInputFile(args.config ?? papersConfigPath())));
    return EXIT.answered;
  }
  if (paths.length === 0)
    throw new InputError("name a program, such as @radix, or @workloads for all that are shipped");
  requireExtension("graph", graph, [".svg"]);
  const plan = planFrom(args, config);
  if (format === "litmus7" && plan.cores.length > 1)
    warn({ message: "wmm observed takes a log for one chip's, so it will add up the runs of these cores" });
  const inputs = await findInputs(withWorkloads(paths));
  const subjects = inputs.map((input) => subjectOf(input, args.outcome));
  const simulations = new Simulations(
    subjects.filter((subject): subject is Subject => "test" in subject),
    plan,
  );
  const programs: SimulationResult[][] = [];
  const status = new ExitStatus(args.strict);
  const refuse = ({ file }: Input, error: InputError): void => {
    if (format === "json")
      for (const core of plan.cores) printJson({ file, core, ...errorFields(failureOf(error)) });
    status.add(reportFailure(error));
  };

  try {
    for (const [index, subject] of subjects.entries()) {
      if (subject instanceof InputError) {
        refuse(inputs[index]!, subject);
        continue;
      }
      warnAbout(subject.test, config.cores);
      const results = await simulations.next(subject);
      if (results instanceof InputError) {
        refuse(inputs[index]!, results);
        continue;
      }
      for (const result of results) status.add(exitCodeOf(result, args.strict));
      await show(subject.test, results, format, programs.push(results) === 1);
    }
  } finally {
    await simulations.close();
  }
  if (graph !== undefined) drawTo(graph, programs);
  return status.code;
}

function planFrom(
  { core = ["wmm"], runs, seed, maxCycles, timeout, jobs }: SimulateArguments,
  config: Config,
): Plan {
  requireJobs(jobs);
  if (maxCycles !== undefined) requireWhole("max-cycles", maxCycles, 1, MOST_CYCLES);
  if (timeout !== undefined) requireTimeout(timeout);
  if (runs !== undefined) requireWhole("runs", runs, 1, MOST_RUNS);
  if (seed !== undefined) requireSeed(seed);
  const cores = core.flatMap((name) => (name.toLowerCase() === "all" ? CORE_NAMES : coreNamed(name).name));
  return {
    config,
    cores: [...new Set(cores)],
    runs: (runs ?? seed) === undefined ? undefined : { count: runs ?? 1, seed: seed ?? DEFAULT_SEED },
    maxCycles,
    timeout,
    jobs,
  };
}

function subjectOf(input: Input, outcome?: string): Subject | InputError {
  try {
    const program = { file: input.file, content: contentOf(input), outcome };
    return { program, test: readForTiming(program) };
  } catch (error) {
    if (error instanceof InputError) return error;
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
