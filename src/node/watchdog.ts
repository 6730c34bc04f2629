import { createContext, Script } from "node:vm";

/** Node's watchdog takes no longer time than this, which is 49 days. */
const LONGEST_WATCH = 2 ** 32 - 1;

let watched: { readonly script: Script; readonly context: { work?: () => unknown } } | undefined;

/** Node can stop JavaScript and WebAssembly at a time-out, but offers that only for a script, hence `vm`. */
export function runWithin<T>(milliseconds: number, work: () => T): { value: T } | undefined {
  const timeout = Math.max(1, Math.ceil(milliseconds));
  if (timeout > LONGEST_WATCH) return { value: work() };
  const { script, context } = (watched ??= { script: new Script("work()"), context: createContext({}) });
  context.work = work;
  try {
    return { value: script.runInContext(context, { timeout, displayErrors: false }) as T };
  } catch (error) {
    if ((error as { code?: string } | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    context.work = undefined;
  }
}
