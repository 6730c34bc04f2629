// The process that `check --watch` keeps warm. It runs `check` for each message, and tells which files that reads.
import { installHost } from "../../host/host.js";
import { nodeHost } from "../../node/host.js";
import { runCheck, type CheckArguments } from "../check.js";
import { printNow, reportFailure } from "../terminal.js";
import { stampOf, type Report } from "./stamps.js";

const report = (message: Report): unknown => process.connected && process.send!(message);

const { files } = nodeHost;
installHost({
  ...nodeHost,
  files: {
    ...files,
    exists: (path) => (report({ path, stamp: stampOf(path) }), files.exists(path)),
    read: (path, limit) => (report({ path, stamp: stampOf(path) }), files.read(path, limit)),
  },
});

async function answer(args: CheckArguments): Promise<void> {
  await runCheck(args).catch(reportFailure);
  await printNow("");
  report("answered");
}

process.on("message", (args: CheckArguments) => void answer(args));
process.on("disconnect", () => process.exit());
// The reader has what it wanted, as with `| head`.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => process.exit(0));
