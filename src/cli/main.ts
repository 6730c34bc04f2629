#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { compileZ3InBackground } from "../node/z3.js";

// Most of Z3 never runs, so its functions are validated only as they are first called.
setFlagsFromString("--wasm-lazy-validation");
// Less inlining makes the optimiser's own work smaller, which counts once workers leave it no core of its own.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");
// Few objects survive a minor garbage collection, so running it on several threads costs more than it saves.
setFlagsFromString("--no-parallel-scavenge");

// Z3 is read and compiled on another thread while the rest loads. The arguments are not parsed yet,
// so this is a guess at whether Z3 is needed; a wrong one costs only time.
const [command = "", ...words] = process.argv.slice(2);
if (
  ["check", "outcomes", "fences", "observed"].includes(command) &&
  !words.some((word) => /machine|^--watch$|^-h$|^--help$/.test(word))
) {
  compileZ3InBackground();
  // Z3 does most of the work, so inlining `map` and its like costs the optimiser more than it saves. An explorer gains by it.
  setFlagsFromString("--no-turbo-inline-array-builtins");
}

// V8 lets garbage grow to several times the live heap, so a long run would reach ever higher peaks.
if (["campaign", "worker", "compare"].includes(command)) setFlagsFromString("--heap-growing-percent=40");

await import("./run.js");
