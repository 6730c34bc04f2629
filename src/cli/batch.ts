import { availableParallelism } from "node:os";
import { MACHINE_NAMES } from "../machines/catalogue.js";
import { loadModel } from "../arch/models.js";
import { shippedModelNames, type ModelOptions } from "../models/load.js";
import { runJob } from "../host/run-job.js";
import {
  DEFAULTS,
  isNative,
  limitsFrom,
  machineNamed,
  machineOf,
  NATIVE,
  noMachine,
  requireWhole,
} from "../questions/options.js";
import { matrixText, type MatrixRow } from "../report/matrix-text.js";
import { InputError } from "../text/errors.js";
import { answerFiles, job, type Batch, type Column, type Hooks } from "./answer-file.js";
import type { FileReport, Output } from "./file-report.js";
import { findInputs, type Input } from "./inputs.js";
import {
  EXIT,
  outputStyle,
  print,
  printError,
  printNow,
  ProgressLine,
  usesColour,
  warn,
  worstOf,
  type ExitCode,
} from "./terminal.js";

export interface BatchArguments extends ModelOptions {
  readonly paths: readonly string[];
  readonly model?: readonly string[];
  readonly machine?: readonly string[];
  readonly engine?: "smt" | "machine";
  readonly format: "text" | "json" | "herd";
  readonly outcome?: string;
  readonly unroll?: number;
  readonly timeout?: number;
  readonly maxStates?: number;
  readonly jobs?: number;
  readonly asSource?: boolean;
  readonly trace?: boolean;
  readonly strict?: boolean;
  readonly keepRounds?: boolean;
  readonly explain?: boolean;
  readonly "no-reason"?: boolean;
}

/** A pool starts only if it should save more than this, which is what starting and warming it up costs. */
const SECONDS_FOR_A_POOL = 5;

/** Loads each model once, so that a bad one is reported before any test is read. */
export function columnsFrom(args: BatchArguments): Column[] {
  const { model, machine, engine, unroll, timeout, maxStates, trace, asSource, keepRounds } = args;
  if (machine && engine === "smt")
    throw new InputError("--machine names a machine to explore, so it cannot go with --engine smt");
  if (machine && model && machine.join() !== model.join()) {
    throw new InputError("--machine takes the place of --model here; to compare the two, use wmm campaign");
  }
  const common = { unroll, timeout, maxStates, trace, asSource, keepRounds };
  limitsFrom(common);
  if (machine)
    return machine.map((name) => ({ name: machineNamed(name).name, options: { ...common, machine: name } }));
  return (model ?? [DEFAULTS.model]).map((name) => {
    if (isNative(name)) return { name: NATIVE, options: { ...common, engine, model: NATIVE } };
    const loaded = loadModel(name, warn, args);
    if ((trace || engine === "machine") && !machineOf(loaded)) throw noMachine(loaded);
    return { name: loaded.name, options: { ...common, engine, model: loaded } };
  });
}

export async function runBatch(question: Batch["question"], args: BatchArguments): Promise<ExitCode> {
  const columns = columnsFrom(args);
  if (args.jobs !== undefined) requireWhole("jobs", args.jobs, 1, 256);
  return answerAll(question, args, columns, await findInputs(args.paths));
}

export async function answerAll(
  question: Batch["question"],
  args: BatchArguments,
  columns: Column[],
  inputs: Input[],
  check?: Hooks["check"],
): Promise<ExitCode> {
  const questions = inputs.length * columns.length;
  const isMatrix =
    question === "check" && args.format === "text" && questions > 1 && !args.explain && !args.trace;
  const batch: Batch = {
    question,
    format: isMatrix ? "matrix" : args.format,
    columns: columns.map(({ name, options }) => ({
      name,
      options: { ...options, explain: !isMatrix && !args["no-reason"] },
    })),
    isDefaultModel: !args.model && !args.machine && !args.asSource,
    outcome: args.outcome,
    strict: args.strict,
    knownModels: [...shippedModelNames(), ...MACHINE_NAMES, ...columns.map(({ name }) => name)],
    colour: { output: usesColour(process.stdout), errors: usesColour(process.stderr) },
  };
  const progress = new ProgressLine();
  const rows: MatrixRow[] = [];
  let exitCode: ExitCode = EXIT.answered;
  const notes = new Set([""]);
  let hasPrinted = false;
  const show = async ({ output, errors, note }: Output): Promise<void> => {
    const newErrors = (notes.has(note) ? "" : note) + errors;
    notes.add(note);
    if (newErrors || (output && process.stdout.isTTY)) progress.clear();
    printError(newErrors);
    if (!output) return;
    await printNow(hasPrinted ? output : output.replace(/^\n/, ""));
    hasPrinted = true;
  };
  for await (const report of reportsOn(batch, inputs, args.jobs, { show, check })) {
    await show(report);
    exitCode = worstOf(exitCode, report.exitCode);
    rows.push(report.row);
    progress.update(() => `${rows.length} of ${inputs.length} tests`);
  }
  progress.clear();
  if (isMatrix)
    print(
      matrixText(
        columns.map(({ name }) => name),
        withDistinctNames(rows, inputs),
        outputStyle(),
      ),
    );
  return exitCode;
}

/** Unless told how many workers to use, it starts alone and sees how long the tests take. */
async function* reportsOn(
  batch: Batch,
  inputs: Input[],
  jobs: number | undefined,
  hooks: Hooks,
): AsyncGenerator<FileReport> {
  const most = Math.min(inputs.length, jobs ?? availableParallelism());
  let done = 0;
  if (jobs === undefined || most === 1) {
    const began = performance.now();
    const here = { ...job, run: (_: Batch, all: Iterable<Input>) => answerFiles(batch, all, hooks) };
    for await (const report of runJob(here, batch, inputs, { workers: 1, chunkSize: 1 })) {
      yield report;
      const seconds = (performance.now() - began) / 1000;
      const secondsLeft = (seconds / ++done) * (inputs.length - done);
      // An early guess is far too high, while Z3 warms up.
      const isLong = Math.min(seconds, secondsLeft * (1 - 1 / most)) > SECONDS_FOR_A_POOL;
      if (isLong && inputs.length - done > 1) break;
    }
  }
  const rest = inputs.slice(done);
  const workers = Math.min(rest.length, most);
  yield* runJob(job, batch, rest, { workers, chunkSize: Math.min(16, Math.ceil(rest.length / (8 * most))) });
}

/** Tests that share a name are told apart by their files. */
function withDistinctNames(rows: readonly MatrixRow[], inputs: readonly Input[]): MatrixRow[] {
  const counts = new Map<string, number>();
  for (const { name } of rows) counts.set(name, (counts.get(name) ?? 0) + 1);
  return rows.map((row, index) => (counts.get(row.name)! > 1 ? { ...row, name: inputs[index]!.file } : row));
}
