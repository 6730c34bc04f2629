import { fstatSync } from "node:fs";
import { loadModel } from "../arch/models.js";
import { compilationWarnings } from "../arch/pairing.js";
import type { Model } from "../models/model.js";
import { compile, type CompileOptions } from "../questions/compile.js";
import { encode, type EncodeOptions } from "../questions/encode.js";
import { fences, type FenceOptions } from "../questions/fences.js";
import { DEFAULTS, isNative, judgeFrom, modelFor, type LitmusTest } from "../questions/options.js";
import { remarksOn } from "../questions/verdict.js";
import { BOUNDED_REPAIR, changesText, leftText } from "../report/repair-text.js";
import { printable } from "../report/style.js";
import { InputError } from "../text/errors.js";
import { findInputs, readTest } from "./inputs.js";
import { ownModelNote } from "./own-model.js";
import { EXIT, print, printError, printJson, warn, type ExitCode } from "./terminal.js";

// The commands that turn one test into another file.

interface Arguments extends Pick<EncodeOptions, "includeFolders" | "variants" | "asSource"> {
  readonly path: string;
  readonly model?: string;
}

export async function runEncode(args: EncodeOptions & Arguments): Promise<ExitCode> {
  const model = modelOf(args);
  const test = await testOf(args, model);
  if (args.model === undefined && !args.asSource) printError(ownModelNote(test));
  print(await encode(test, { ...args, model }));
  remarksOn(test, judgeFrom({ ...args, model }, test)).warnings?.forEach(warn);
  return EXIT.answered;
}

export async function runCompile(args: CompileOptions & Arguments): Promise<ExitCode> {
  print(printable(compile(await testOf(args), args)));
  return EXIT.answered;
}

export async function runFences(
  args: FenceOptions & Arguments & { readonly format: "text" | "json" },
): Promise<ExitCode> {
  const model = modelOf(args);
  const test = await testOf(args, model);
  if (args.model === undefined) printError(ownModelNote(test));
  const result = await fences(test, { ...args, model });
  result.warnings?.forEach(warn);
  if (result.bounded) warn(BOUNDED_REPAIR);
  // A test that is printed anew has the summary in it, where it is easy to miss.
  if (result.litmus && !result.changes && (result.fewest === false || result.problems))
    warn({ message: result.summary });
  if (args.format === "json") printJson(result);
  else if (result.litmus === undefined) {
    print(printable(`${result.summary}\n${leftText(result)}`));
    // After `> fixed.c`, the user would see nothing.
    if (fstatSync(process.stdout.fd).isFile())
      warn({ message: `there is no repair, so the output holds only why: ${result.summary}` });
  } else {
    // The user's own file keeps its every character, unless it goes to a terminal.
    const isVerbatim = result.changes && !process.stdout.isTTY;
    print(isVerbatim ? result.litmus : printable(result.litmus.replaceAll("\r\n", "\n")));
    printError(printable(changesText(result) + leftText(result)));
  }
  return result.status === "unknown" ? EXIT.noAnswer : EXIT.answered;
}

function modelOf(args: Arguments): Model | string {
  const { model = DEFAULTS.model } = args;
  return isNative(model) ? model : loadModel(model, warn, args);
}

async function testOf({ path, asSource }: Arguments, model?: Model | string): Promise<LitmusTest> {
  const inputs = await findInputs([path]);
  if (inputs.length > 1)
    throw new InputError(`${path} holds ${inputs.length} tests, and this command takes one`);
  const test = readTest(inputs[0]!);
  [
    ...test.warnings,
    ...compilationWarnings(test, model === undefined ? model : modelFor({ model }, test), asSource),
  ].forEach(warn);
  return test;
}
