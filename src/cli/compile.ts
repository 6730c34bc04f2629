import { compile } from "../questions/compile.js";
import { readOneTest } from "./inputs.js";
import { EXIT, print, warn, type ExitCode } from "./terminal.js";

export async function runCompile(args: { path: string }): Promise<ExitCode> {
  const test = await readOneTest(args.path);
  test.warnings.forEach(warn);
  print(compile(test));
  return EXIT.answered;
}
