import { createRequire } from "node:module";
import { compiledZ3 } from "./z3-compile.js";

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

interface Instance {
  readonly exports: Readonly<Record<string, Native>> & {
    readonly __indirect_function_table: { readonly length: number; get(index: number): unknown };
  };
}

declare const WebAssembly: { instantiate(compiled: object, imports: unknown): Promise<Instance> };

export async function startModule(): Promise<Module> {
  const compilation = compiledZ3();
  const require = createRequire(import.meta.url);
  const start = require("z3-solver/build/z3-built.js") as (options: object) => Promise<Module>;
  const compiled = await compilation;
  let instance: Instance;
  const module = await new Promise<Module>((resolve, reject) => {
    const instantiateWasm = (
      imports: unknown,
      done: (instance: Instance, module: object) => void,
    ): object => {
      WebAssembly.instantiate(compiled, imports)
        .then((started) => done((instance = withCachedTable(started)), compiled))
        .catch(reject);
      return {};
    };
    start({ instantiateWasm, printErr: () => {} }).then(resolve, reject);
  });
  return Object.assign(module, { exports: instance!.exports });
}

/** The glue code looks a function up in this table, which never changes, for most calls within Z3. */
function withCachedTable(instance: Instance): Instance {
  const table = instance.exports.__indirect_function_table;
  const lookUp = table.get.bind(table);
  const functions = new Array<unknown>(table.length).fill(undefined);
  table.get = (index) => (functions[index] ??= lookUp(index));
  return instance;
}
