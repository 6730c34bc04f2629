// The process that `check --watch` keeps warm. It runs `check` for each message, and tells which files that reads.
import { installHost } from "../../host/host.js";
import { nodeHost } from "../../node/host.js";
import { unlessRefused } from "../../text/errors.js";
import { shippedPath } from "../../text/files.js";
import { runCheck, type CheckArguments } from "../check.js";
import { findInputs, readTest } from "../inputs.js";
import { EXIT, printNow, reportFailure } from "../terminal.js";
import { stampOf, type Report } from "./stamps.js";

const report = (message: Report): unknown => process.connected && process.send!(message);

let asked: CheckArguments;
let hasLookedAtFiles = false;

function lookAt(path: string): void {
  hasLookedAtFiles ||= !path.startsWith(shippedPath("encodings"));
  report({ path, stamp: stampOf(path) });
}

const { files, workers } = nodeHost;
installHost({
  ...nodeHost,
  files: {
    ...files,
    exists: (path) => (lookAt(path), files.exists(path)),
    read: (path, limit) => (lookAt(path), files.read(path, limit)),
  },
  workers: {
    ...workers!,
    // A worker has a host of its own, which would not tell of the headers that a test includes.
    async start(count) {
      for (const input of await findInputs(asked.paths)) unlessRefused(() => readTest(input));
      return workers!.start(count);
    },
  },
});

async function answer(args: CheckArguments): Promise<void> {
  asked = args;
  let isRefused = false;
  await runCheck(args).catch((error) => (isRefused = reportFailure(error) === EXIT.badInput));
  await printNow("");
  report(isRefused && !hasLookedAtFiles ? "refused options" : "answered");
}

process.on("message", (args: CheckArguments) => void answer(args));
process.on("disconnect", () => process.exit());
// The reader has what it wanted, as with `| head`.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => process.exit(0));
