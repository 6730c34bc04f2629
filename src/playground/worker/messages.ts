import type { Warning } from "../../text/errors.js";
import type { ShippedFiles } from "../host.js";
import type { Progress, TaskName } from "./tasks.js";

export interface Setup {
  readonly shipped: ShippedFiles;
  /** Compiled once by the page, so that a new worker starts quickly. */
  readonly z3?: WebAssembly.Module;
}

/** A worker is sent its setup, and then one task at a time. */
export type Request = { readonly setup: Setup } | { readonly task: TaskName; readonly input: unknown };

/** Each request ends in an output or a failure. */
export type Reply =
  | { readonly output: unknown }
  | { readonly failure: Warning; readonly isBadInput: boolean }
  | { readonly progress: Progress };
