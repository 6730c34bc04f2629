import { createHash } from "node:crypto";
import type { Host } from "../host/host.js";
import { files } from "./files.js";
import { runWithin } from "./watchdog.js";

export const nodeHost: Host = {
  files,
  digest: (algorithm, text) => createHash(algorithm).update(text).digest(),
  runWithin,
};
