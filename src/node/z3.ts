import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { Z3Build } from "../host/host.js";

declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

const require = createRequire(import.meta.url);
const binary = (): string => require.resolve("z3-solver/build/z3-built.wasm");
let compiling: Promise<object> | undefined;

export async function loadZ3Build(): Promise<Z3Build> {
  compiling ??= readFile(binary()).then((bytes) => WebAssembly.compile(bytes));
  const start = require("z3-solver/build/z3-built.js") as Z3Build["start"];
  return { start, compiled: await compiling };
}

/** Starts on another thread, since just copying the 35 MB would hold this one up for a tenth of a second. */
export function compileZ3InBackground(): void {
  const script = `const { parentPort, workerData } = require("node:worker_threads");
    parentPort.postMessage(new WebAssembly.Module(require("node:fs").readFileSync(workerData)));`;
  const compiler = new Worker(script, { eval: true, workerData: binary(), execArgv: [] });
  compiling = once(compiler, "message").then(([compiled]) => compiled as object);
  // The failure is reported if the module is ever asked for.
  compiling.catch(() => {});
}
