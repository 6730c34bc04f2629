import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import type { Host } from "../host/host.js";
import { files } from "./files.js";
import { runWithin } from "./watchdog.js";
import { loadZ3Build } from "./z3.js";

export const nodeHost: Host = {
  files,
  // Loaded when it is first used, which most commands never do.
  digest: (algorithm, text) => process.getBuiltinModule("node:crypto").hash(algorithm, text, "buffer"),
  loadZ3Build,
  nextTurn: () => setImmediate(),
  runWithin,
  workers: {
    cores: availableParallelism,
    start: async (count) => new (await import("./pool.js")).ThreadPool(count),
  },
};
