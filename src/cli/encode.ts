import { loadModel } from "../models/load.js";
import { encode, type EncodeOptions } from "../questions/encode.js";
import { DEFAULTS } from "../questions/options.js";
import { readOneTest } from "./inputs.js";
import { EXIT, print, warn, type ExitCode } from "./terminal.js";

export async function runEncode(args: EncodeOptions & { path: string; model?: string }): Promise<ExitCode> {
  const model = loadModel(args.model ?? DEFAULTS.model, warn);
  const test = await readOneTest(args.path);
  test.warnings.forEach(warn);
  print(await encode(test, { ...args, model }));
  return EXIT.answered;
}
