import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

export type Native = (...values: number[]) => number;

/**
 * The WebAssembly module under `z3-solver`. The package's own wrapper checks on another thread, which costs
 * more than a small query does and keeps Node alive afterwards, so the C functions are called directly.
 */
export interface Module {
  readonly [name: `_${string}`]: Native;
  readonly HEAPU32: Uint32Array;
  ccall(name: string, returns: string, types: string[], values: (number | string)[]): number;
  UTF8ToString(pointer: number): string;
}

interface Instantiated {
  readonly module: unknown;
  readonly instance: {
    readonly exports: { readonly __indirect_function_table: { get(index: number): unknown } };
  };
}

declare const WebAssembly: { instantiate(bytes: Uint8Array, imports: unknown): Promise<Instantiated> };

export function startModule(): Promise<Module> {
  const require = createRequire(import.meta.url);
  const start = require("z3-solver/build/z3-built.js") as (options: object) => Promise<Module>;
  return new Promise((resolve, reject) => {
    const instantiateWasm = (
      imports: unknown,
      done: (instance: unknown, module: unknown) => void,
    ): object => {
      const bytes = readFileSync(require.resolve("z3-solver/build/z3-built.wasm"));
      WebAssembly.instantiate(bytes, imports)
        .then(({ instance, module }) => {
          // The glue code looks a function up in this table, which never changes, for most calls within Z3.
          const table = instance.exports.__indirect_function_table;
          const lookUp = table.get.bind(table);
          const functions = new Map<number, unknown>();
          table.get = (index) => functions.get(index) ?? functions.set(index, lookUp(index)).get(index);
          done(instance, module);
        })
        .catch(reject);
      return {};
    };
    start({ instantiateWasm, printErr: () => {} }).then(resolve, reject);
  });
}
