import type { Deadline } from "../../text/deadline.js";
import { startModule, type Module } from "./module.js";

/** Runs SMT-LIB 2 scripts. They may set options, so it has a Z3 of its own. */
export class ScriptRunner {
  private idle: Module | undefined;

  async start(): Promise<Module> {
    return (this.idle ??= await startModule());
  }

  /** `ask` gives Z3's output for some commands, which add to the earlier ones. */
  async session<T>(deadline: Deadline, work: (ask: (commands: string) => string) => T): Promise<T> {
    deadline.check();
    const module = await this.start();
    // One that is stopped in a query is never used again.
    this.idle = undefined;
    const configuration = module._Z3_mk_config!();
    const context = module._Z3_mk_context!(configuration);
    module._Z3_del_config!(configuration);
    module._set_noop_error_handler!(context);
    const result = deadline.enforce(() => work((commands) => evaluate(module, context, commands)));
    module._Z3_del_context!(context);
    this.idle = module;
    return result;
  }
}

function evaluate(module: Module, context: number, commands: string): string {
  // On the heap, because a long string would overflow the WebAssembly stack.
  const bytes = new TextEncoder().encode(`${commands}\0`);
  const pointer = module._malloc!(bytes.length);
  new Uint8Array(module.HEAPU32.buffer).set(bytes, pointer >>> 0);
  const output = module.UTF8ToString(module._Z3_eval_smtlib2_string!(context, pointer)).trim();
  module._free!(pointer);
  if (output.includes("(error")) throw new Error(`Z3 refused a script: ${output}`);
  return output;
}
