import { architectureOf } from "../arch/architectures.js";
import { loadModel } from "../models/load.js";
import { compilationWarnings } from "../arch/pairing.js";
import type { Model } from "../models/model.js";
import { compile } from "../questions/compile.js";
import { encode, type EncodeOptions } from "../questions/encode.js";
import { fences, type FenceOptions } from "../questions/fences.js";
import { DEFAULTS, isNative, modelFor, type LitmusTest } from "../questions/options.js";
import { printable } from "../report/style.js";
import { InputError } from "../text/errors.js";
import { findInputs, readTest } from "./inputs.js";
import { ownModelNote } from "./own-model.js";
import { EXIT, print, printError, printJson, warn, type ExitCode } from "./terminal.js";

// The commands that turn one test into another file.

interface Arguments {
  readonly path: string;
  readonly model?: string;
}

export async function runEncode(args: EncodeOptions & Arguments): Promise<ExitCode> {
  const model = modelOf(args);
  const test = await testOf(args, model);
  if (args.model === undefined) printError(ownModelNote(test));
  print(await encode(test, { ...args, model }));
  return EXIT.answered;
}

export async function runCompile(args: Arguments): Promise<ExitCode> {
  print(printable(compile(await testOf(args))));
  return EXIT.answered;
}

export async function runFences(
  args: FenceOptions & Arguments & { readonly format: "text" | "json" },
): Promise<ExitCode> {
  const model = modelOf(args);
  const test = await testOf(args, model);
  // Fences are placed in compiled C, so its own model is no choice here.
  if (args.model === undefined && !architectureOf(test).compiler) printError(ownModelNote(test));
  const result = await fences(test, { ...args, model });
  if (result.bounded)
    warn({ message: "bounded: runs that loop more often than --unroll allows are left out" });
  if (result.fewest === false) warn({ message: result.summary });
  if (args.format === "json") printJson(result);
  else print(printable(result.litmus ?? `${result.summary}\n`));
  return result.status === "unknown" ? EXIT.noAnswer : EXIT.answered;
}

function modelOf({ model = DEFAULTS.model }: Arguments): Model | string {
  return isNative(model) ? model : loadModel(model, warn);
}

async function testOf({ path }: Arguments, model?: Model | string): Promise<LitmusTest> {
  const inputs = await findInputs([path]);
  if (inputs.length > 1)
    throw new InputError(`${path} holds ${inputs.length} tests, and this command takes one`);
  const test = readTest(inputs[0]!);
  [
    ...test.warnings,
    ...compilationWarnings(test, model === undefined ? model : modelFor(model, test)),
  ].forEach(warn);
  return test;
}
