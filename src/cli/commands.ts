import type { Argv } from "yargs";
import { BATCH_FLAGS, MODEL, OUTCOME, text, TEXT_OR_JSON, TIMEOUT, toggle, UNROLL } from "./flags.js";
import type { ExitCode } from "./terminal.js";

const PATHS = "Litmus files, folders of them, - for standard input, or @NAME for a shipped test";

/** yargs drops a lone `-` from a command's positionals, so `main` swaps it for this. */
export const STANDARD_INPUT = "\0-";
const restored = (path: string): string => (path === STANDARD_INPUT ? "-" : path);
const paths = {
  describe: PATHS,
  type: "string",
  array: true,
  demandOption: true,
  default: undefined,
  coerce: (all: string[]) => all.map(restored),
} as const;
const path = {
  describe: "A litmus file, - for standard input, or @NAME for a shipped test",
  type: "string",
  demandOption: true,
  coerce: restored,
} as const;

/** Each command loads its code only when it runs, so that `--help` is quick. */
export function addCommands(parser: Argv, finish: (code: ExitCode) => void): Argv {
  return parser
    .command(
      "check <paths..>",
      "Is the outcome allowed? With a witness if so, and the reason if not",
      (command) =>
        command
          .positional("paths", paths)
          .options({
            ...BATCH_FLAGS,
            explain: toggle("Give each witness or reason, not a matrix, for several tests or models"),
            trace: toggle("Also give the witness as a run of the model's machine"),
            graph: text("Draw the witness or the cycle in this .svg or .dot file"),
            html: text("Write a page with the verdicts, graphs and a machine stepper"),
          })
          .example("$0 check @MP", "The paper's message-passing test, under WMM")
          .example("$0 check @ --model sc,tso,wmm", "Every shipped test, under three models")
          .example("$0 check @SB --outcome 'r1=1, r2=1'", "Another outcome")
          .example("$0 check @MP+Commit --html mp.html", "Step through the machine in a browser"),
      async (args) => {
        if (args.graph === undefined && args.html === undefined)
          finish(await (await import("./batch.js")).runBatch("check", args));
        else finish(await (await import("./pictures.js")).runCheckWithPictures(args));
      },
    )
    .command(
      "outcomes <paths..>",
      "Every final state",
      (command) =>
        command
          .positional("paths", paths)
          .options(BATCH_FLAGS)
          .example("$0 outcomes @SB --model tso", "The final states of SB under TSO")
          .example("$0 outcomes tests/ --format herd", "A log in herd7's format"),
      async (args) => finish(await (await import("./batch.js")).runBatch("outcomes", args)),
    )
    .command(
      "encode <path>",
      "The query as an SMT-LIB 2 script",
      (command) =>
        command
          .positional("path", path)
          .options({ model: { ...MODEL, alias: "m" }, outcome: OUTCOME, unroll: UNROLL, timeout: TIMEOUT })
          .example("$0 encode @MP | z3 -in", "Ask another solver: sat means allowed"),
      async (args) => finish(await (await import("./encode.js")).runEncode(args)),
    )
    .command(
      "models [name]",
      "The models, or one model's definition",
      (command) =>
        command
          .positional("name", { describe: "A shipped model, or a .json or .cat file", type: "string" })
          .options({ format: TEXT_OR_JSON })
          .example("$0 models wmm", "WMM's order-preserving table")
          .example("$0 models wmm --format json > mine.json", "Start a model of your own"),
      async (args) => finish((await import("./models.js")).runModels(args)),
    );
}
