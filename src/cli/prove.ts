import { loadModel } from "../arch/models.js";
import { DEFAULTS } from "../questions/options.js";
import { proofScripts, prove, type ProveOptions } from "../questions/prove.js";
import { proofText } from "../report/proof-text.js";
import { printable } from "../report/style.js";
import { emitTo } from "./emit.js";
import {
  EXIT,
  outputStyle,
  print,
  printError,
  printJson,
  ProgressLine,
  warn,
  type ExitCode,
} from "./terminal.js";

interface Arguments extends ProveOptions {
  readonly model?: string;
  readonly emit?: string;
  readonly format: "text" | "json";
}

const EXITS = { proved: EXIT.answered, unproved: EXIT.disagreement, unknown: EXIT.noAnswer } as const;

export async function runProve(args: Arguments): Promise<ExitCode> {
  const { model: name = DEFAULTS.model, emit, format } = args;
  const model = loadModel(name, warn);
  if (emit !== undefined) {
    const files = proofScripts(model, args).map(fileOf);
    emitTo(emit, files);
    printError(printable(`Wrote ${files.length} scripts to ${emit}.\n`));
  }
  const progress = new ProgressLine();
  const result = await prove(model, {
    ...args,
    onProgress: (done, total) => progress.update(() => `${done} of ${total} checked`),
  });
  progress.clear();
  if (format === "json") printJson(result);
  else {
    print(proofText(result, outputStyle()));
    if (result.status !== "proved") print(printable(noRefutation(name, result.machine)));
  }
  return EXITS[result.status];
}

function noRefutation(model: string, machine: string): string {
  return (
    "\nThis is no refutation: the invariants may be too weak, and a counterexample to induction may be a state that no run reaches.\n" +
    `To search for a program on which the two differ: wmm campaign --model ${model} --machine ${machine}\n`
  );
}

function fileOf({ name, script }: { name: string; script: string }, index: number): [string, string] {
  return [`${String(index + 1).padStart(3, "0")}-${name.replace(/\W+/g, "-")}.smt2`, script];
}
