import { MACHINE_NAMES } from "../machines/catalogue.js";
import { loadModel } from "../arch/models.js";
import { shippedModelNames, type ModelOptions } from "../models/load.js";
import {
  DEFAULTS,
  isNative,
  limitsFrom,
  machineNamed,
  machineOf,
  NATIVE,
  noMachine,
  requireJobs,
} from "../questions/options.js";
import { matrixText, type MatrixRow } from "../report/matrix-text.js";
import { InputError } from "../text/errors.js";
import { answerFiles, job, type Batch, type Column, type Hooks } from "./answer-file.js";
import type { Output } from "./file-report.js";
import { findInputs, type Input } from "./inputs.js";
import { spread } from "./spread.js";
import {
  ExitStatus,
  outputStyle,
  print,
  printError,
  printNow,
  ProgressLine,
  usesColour,
  warn,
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

/** Checks the options and loads each model once, so that a bad one is reported before any test is read. */
export function columnsFrom(args: BatchArguments): Column[] {
  const { model, machine, engine, unroll, timeout, maxStates, trace, asSource, keepRounds } = args;
  if (machine && engine === "smt")
    throw new InputError("--machine names a machine to explore, so it cannot go with --engine smt");
  if (machine && model && machine.join() !== model.join()) {
    throw new InputError("--machine takes the place of --model here; to compare the two, use wmm campaign");
  }
  const common = { unroll, timeout, maxStates, trace, asSource, keepRounds };
  limitsFrom(common);
  requireJobs(args.jobs);
  if (machine)
    return machine.map((name) => ({ name: machineNamed(name).name, options: { ...common, machine: name } }));
  return (model ?? [DEFAULTS.model]).map((name) => {
    if (isNative(name)) return { name: NATIVE, options: { ...common, engine, model: NATIVE } };
    const loaded = loadModel(name, warn, args);
    if ((trace || engine === "machine") && !machineOf(loaded)) throw noMachine(loaded);
    return { name: loaded.name, options: { ...common, engine, model: loaded } };
  });
}

export function namesNoModel({ model, machine, asSource }: BatchArguments): boolean {
  return !model && !machine && !asSource;
}

export async function runBatch(question: Batch["question"], args: BatchArguments): Promise<ExitCode> {
  return answerAll(question, args, columnsFrom(args), await findInputs(args.paths));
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
    isDefaultModel: namesNoModel(args),
    outcome: args.outcome,
    strict: args.strict,
    knownModels: [...shippedModelNames(), ...MACHINE_NAMES, ...columns.map(({ name }) => name)],
    colour: { output: usesColour(process.stdout), errors: usesColour(process.stderr) },
  };
  const progress = new ProgressLine();
  const rows: MatrixRow[] = [];
  const status = new ExitStatus(args.strict);
  const notes = new Set([""]);
  let hasPrinted = false;
  const show = async ({ output, errors, note, exitCode }: Output): Promise<void> => {
    status.add(exitCode);
    const newErrors = (notes.has(note) ? "" : note) + errors;
    notes.add(note);
    if (newErrors || (output && process.stdout.isTTY)) progress.clear();
    printError(newErrors);
    if (!output) return;
    await printNow(hasPrinted ? output : output.replace(/^\n/, ""));
    hasPrinted = true;
  };
  const reports = spread(job, batch, inputs, args.jobs, (_, all) => answerFiles(batch, all, { show, check }));
  for await (const report of reports) {
    await show(report);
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
  return status.code;
}

/** Tests that share a name are told apart by their files. */
function withDistinctNames(rows: readonly MatrixRow[], inputs: readonly Input[]): MatrixRow[] {
  const counts = new Map<string, number>();
  for (const { name } of rows) counts.set(name, (counts.get(name) ?? 0) + 1);
  return rows.map((row, index) => (counts.get(row.name)! > 1 ? { ...row, name: inputs[index]!.file } : row));
}
