import { host } from "../../host/host.js";
import { quickerView, type FunctionTable } from "./function-table.js";

export type Native = (...values: number[]) => number;

/**
 * The WebAssembly module under `z3-solver`. The package's own wrapper checks on another thread, which costs
 * more than a small query does and keeps Node alive afterwards, so the C functions are called directly.
 */
export interface Module {
  readonly [name: `_${string}`]: Native;
  /** The same functions, without the assertions that the glue code puts around each call. */
  readonly exports: Readonly<Record<string, Native>>;
  readonly HEAPU32: Uint32Array;
  ccall(name: string, returns: string, types: string[], values: (number | string)[]): number;
  UTF8ToString(pointer: number): string;
}

interface Exports {
  readonly __indirect_function_table: FunctionTable;
}

declare const WebAssembly: {
  instantiate(compiled: object, imports: unknown): Promise<{ exports: Module["exports"] & Exports }>;
};

export async function startModule(): Promise<Module> {
  const { compiled, start } = await host().loadZ3Build();
  let exports: Module["exports"];
  const module = await new Promise<unknown>((resolve, reject) => {
    // Emscripten's hook for making the instance. The glue code calls whatever it is given as the exports.
    const instantiateWasm = (
      imports: { env: Record<string, unknown> },
      done: (instance: { exports: Exports }, module: object) => void,
    ): object => {
      // No thread is ever started, and waiting for one's mail would keep a discarded Z3 and its memory alive.
      imports.env._emscripten_thread_mailbox_await = () => {};
      WebAssembly.instantiate(compiled, imports)
        .then((instance) => {
          exports = instance.exports;
          const table = quickerView(instance.exports.__indirect_function_table);
          done({ exports: { ...exports, __indirect_function_table: table } }, compiled);
        })
        .catch(reject);
      return {};
    };
    start({ instantiateWasm, printErr: () => {} }).then(resolve, reject);
  });
  return Object.assign(module as Module, { exports: exports! });
}
