import "../node/install.js";
import { createRequire } from "node:module";
import yargs from "yargs";
import { InputError } from "../text/errors.js";
import { addCommands } from "./commands.js";
import { STANDARD_INPUT } from "./flags.js";
import { EXIT, printError, reportFailure } from "./terminal.js";

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // The reader has what it wanted, as with `| head`.
    if (error.code === "EPIPE") process.exit();
    if (stream === process.stdout) printError(`wmm: error: cannot write the output: ${error.message}\n`);
    process.exit(EXIT.badInput);
  });
}

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
const parser = yargs(process.argv.slice(2).map((word) => (word === "-" ? STANDARD_INPUT : word)))
  .scriptName("wmm")
  .usage("A memory-model checker for WMM, WMM-S and their relatives.\n\nUsage: $0 <command> [options]")
  .locale("en")
  .version(version)
  .alias("help", "h")
  .hide("help")
  .hide("version")
  .parserConfiguration({
    "dot-notation": false,
    "boolean-negation": false,
    "parse-positional-numbers": false,
  })
  .wrap(Math.min(110, process.stdout.columns || 110))
  .epilogue(`Try wmm check "@MP", wmm <command> --help or wmm --version.`)
  .epilogue("Exit codes: 0 answered, 1 something does not hold, 2 bad input, 3 no answer.")
  .demandCommand(1, "name a command")
  .recommendCommands()
  .strict()
  .exitProcess(false)
  // Before it runs a command, yargs lays out the help in case it is wanted later. Wrapping it is the slow part.
  .middleware((): void => void parser.wrap(null))
  .fail((message: string | null, error: Error | undefined) => {
    if (error && error.name !== "YError") throw error;
    // A queue's URL without its flag is an unknown argument, and may hold a password.
    const cause = (message ?? error!.message).replace(/:\/\/.*@/, "://***@");
    throw new InputError(`${cause.replace(/\s*\n\s*/g, " ").replaceAll("\0", "")} (see wmm --help)`);
  });
// The help says in words what a flag takes. The typings of yargs lack this method.
(parser as typeof parser & { usageConfiguration(settings: object): void }).usageConfiguration({
  "hide-types": true,
});

try {
  await addCommands(parser, (code) => (process.exitCode = code))
    .completion("completion", "A completion script for bash or zsh")
    .parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
