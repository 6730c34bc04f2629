import { runBatch, type BatchArguments } from "./batch.js";
import type { ExitCode } from "./terminal.js";

export type CheckArguments = BatchArguments & { readonly graph?: string; readonly html?: string };

export async function runCheck(args: CheckArguments): Promise<ExitCode> {
  if (args.graph === undefined && args.html === undefined) return runBatch("check", args);
  return (await import("./pictures.js")).runCheckWithPictures(args);
}
