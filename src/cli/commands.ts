import type { Argv } from "yargs";
import {
  AS_SOURCE,
  BATCH_FLAGS,
  CAMPAIGN_FLAGS,
  CAT_FLAGS,
  duration,
  jobs,
  JUDGE_FLAGS,
  number,
  QUERY_FLAGS,
  restored,
  SIMULATE_FLAGS,
  text,
  TEXT_OR_JSON,
  toggle,
} from "./flags.js";
import type { ExitCode } from "./terminal.js";

const paths = {
  describe: "Litmus or .c files, folders, - for standard input, or @NAME if shipped",
  type: "string",
  array: true,
  demandOption: true,
  default: undefined,
  coerce: (all: string[]) => all.map(restored),
} as const;
const path = {
  describe: "A litmus or .c file, - for standard input, or @NAME if shipped",
  type: "string",
  demandOption: true,
  coerce: restored,
} as const;

const MODEL_NAME = {
  describe: "A shipped model, or a .json or .cat file",
  type: "string",
  demandOption: true,
} as const;

/** Each command loads its code only when it runs, so that `--help` is quick. */
export function addCommands(parser: Argv, finish: (code: ExitCode) => void): Argv {
  return parser
    .command(
      "check <paths..>",
      "Is the outcome allowed, and why or why not?",
      (command) =>
        command
          .positional("paths", paths)
          .options({
            ...BATCH_FLAGS,
            explain: toggle("Give each witness or reason in place of a matrix"),
            "no-reason": toggle("Do not search for why an outcome is forbidden"),
            trace: toggle("Also give the witness as a run of the machine"),
            graph: text("Draw the witness or cycle in this .svg or .dot file"),
            html: text("Write a page with graphs and a machine stepper"),
            watch: toggle("Answer again whenever a test or a model is saved"),
          })
          .example(`$0 check "@MP"`, "Message passing, under WMM")
          .example(`$0 check "@" --model "sc,tso,wmm"`, "Every shipped test, under three models")
          .example(`$0 check "@SB" --outcome 'r1=1, r2=1'`, "Another outcome")
          .example(`$0 check "@MP+Commit" --html mp.html`, "Step through the machine"),
      async (args) => {
        if (args.watch) await (await import("./watch/watch.js")).watch(args);
        else finish(await (await import("./check.js")).runCheck(args));
      },
    )
    .command(
      "outcomes <paths..>",
      "Every final state",
      (command) =>
        command
          .positional("paths", paths)
          .options(BATCH_FLAGS)
          .example(`$0 outcomes "@SB" --model tso`, "The final states of SB under TSO")
          .example("$0 outcomes tests/ --format herd", "A log in herd7's format"),
      async (args) => finish(await (await import("./batch.js")).runBatch("outcomes", args)),
    )
    .command(
      "observed <log> <paths..>",
      "Does a litmus7 log stay within the model?",
      (command) =>
        command
          .positional("log", {
            ...path,
            describe: "A log of litmus7, plain or gzipped, or - for standard input",
          })
          .positional("paths", paths)
          .options({
            ...JUDGE_FLAGS,
            format: TEXT_OR_JSON,
            "by-name": toggle("Match tests whatever the log's hash or source says"),
            explain: toggle("Give each reason in full, also for several models"),
            "no-reason": toggle("Do not search for why a state is forbidden"),
            strict: toggle("Exit with 1 if an entry is unmatched too"),
          })
          .example("$0 observed chip.log tests/", "Does the chip fit WMM?")
          .example(`$0 observed chip.log tests/ -m "sc,tso,wmm"`, "Which models does it fit?"),
      async (args) => finish(await (await import("./observed.js")).runObserved(args)),
    )
    .command(
      "campaign",
      "Test a model or a claim on many programs",
      (command) =>
        command
          .options({
            model: { ...text("A shipped model (default wmm), or a .json or .cat file"), alias: "m" },
            machine: text("The machine to hold it to (default: its namesake)"),
            claim: text(
              "Another claim: conservative-fences, locks, cpp-mapping, copy-on-load, ccm-ooo, fm-ooo, loops or simulator",
            ),
            count: number("Random programs (default 2,000, or no end with --duration)"),
            seed: number("Their seed (default: a random one)"),
            first: number("The index of the first program (default 0)"),
            threads: number("The most threads (default 4, or the claim's)"),
            instructions: number("The most instructions (default 12, or the claim's)"),
            addresses: number("The most addresses (default 3, or the claim's)"),
            exhaustive: number("Every straight-line program up to this size"),
            duration: duration("Stop after this time: seconds, or 90m, 8h, 2d"),
            state: text("Keep progress in this file, and resume from it"),
            queue: text("Hand the work to wmm worker at this redis:// URL"),
            ...CAMPAIGN_FLAGS,
          })
          .example("$0 campaign --count 20000 --seed 1", "WMM's axioms and machine")
          .example("$0 campaign --model mine.json --machine wmm", "Does my table still match?")
          .example("$0 campaign --duration 8h --state night.json", "A run that can be resumed"),
      async (args) => finish(await (await import("./campaigns.js")).runCampaign(args)),
    )
    .command(
      "prove [model]",
      "Prove that axioms and a machine always agree",
      (command) =>
        command
          .positional("model", {
            type: "string",
            describe: "A shipped table, wmm-s, or a .json file (default wmm)",
          })
          .options({
            machine: text("sc, tso, pso, wmm or wmm-s (default: the model's namesake)"),
            emit: text("Also write each obligation to this folder, in SMT-LIB 2"),
            format: TEXT_OR_JSON,
            timeout: number("Seconds for each obligation (default 60)"),
            jobs: jobs("the cores, up to 4"),
          })
          .example("$0 prove", "The paper's theorem")
          .example("$0 prove mine.json --machine wmm", "Does its proof carry over to my table?")
          .example("$0 prove wmm-s --emit scripts", "Obligations for another solver"),
      async (args) => finish(await (await import("./prove.js")).runProve(args)),
    )
    .command(
      "compare <first> <second>",
      "A smallest program that tells two models apart",
      (command) =>
        command
          .positional("first", MODEL_NAME)
          .positional("second", MODEL_NAME)
          .options({
            "one-way": toggle("Only what the first allows and the second forbids"),
            max: number("The most instructions (by default, it tries all programs up to 5 and some larger)"),
            ...CAMPAIGN_FLAGS,
          })
          .example("$0 compare wmm rvwmo", "Where does the paper's model differ from RISC-V's?"),
      async (args) => finish(await (await import("./campaigns.js")).runCompare(args)),
    )
    .command(
      "fences <path>",
      "Repair a test with fences or C memory orders",
      (command) =>
        command
          .positional("path", path)
          .options({
            ...QUERY_FLAGS,
            sc: toggle("Leave only SC outcomes"),
            weaken: toggle("Under a model of C, also weaken needless orders"),
            format: TEXT_OR_JSON,
          })
          .example(`$0 fences "@SB"`, "Repair SB under WMM")
          .example(`$0 fences "@IRIW-unfenced" -m wmm-s --sc`, "Leave IRIW only its SC outcomes")
          .example(`$0 fences lock.c -m rc11 > fixed.c`, "Which orders does my lock need?"),
      async (args) => finish(await (await import("./one-test.js")).runFences(args)),
    )
    .command(
      "compile <path>",
      "A C test as the paper's mapping compiles it",
      (command) =>
        command
          .positional("path", path)
          .options({ to: text("The target: wmm (the default) or power") })
          .example(`$0 compile "@C-SB+sc"`, "Where do the fences go?")
          .example(`$0 compile "@C-SB+sc" --to power`, "The same as a PPC test"),
      async (args) => finish(await (await import("./one-test.js")).runCompile(args)),
    )
    .command(
      "encode <path>",
      "The query as an SMT-LIB 2 script",
      (command) =>
        command
          .positional("path", path)
          .options({ ...QUERY_FLAGS, ...AS_SOURCE })
          .example(`$0 encode "@MP" | z3 -in`, "Ask another solver: sat means allowed"),
      async (args) => finish(await (await import("./one-test.js")).runEncode(args)),
    )
    .command(
      "models [name]",
      "The models, or one model's definition",
      (command) =>
        command
          .positional("name", { ...MODEL_NAME, demandOption: false })
          .options({
            ...CAT_FLAGS,
            format: TEXT_OR_JSON,
            properties: toggle("Work out the paper's summary table for the models"),
          })
          .example(`$0 models "wmm,mine.json" --properties`, "What does my model reorder?")
          .example("$0 models wmm", "WMM's order-preserving table")
          .example("$0 models wmm --format json > mine.json", "Start a model of your own"),
      async (args) => {
        if (args.properties) finish(await (await import("./properties.js")).runProperties(args));
        else finish((await import("./models.js")).runModels(args));
      },
    )
    .command(
      "serve",
      "The playground, in your browser",
      (command) =>
        command
          .options({
            port: number("The port on loopback (default 8642; 0 picks a free one)"),
            emit: text("Only write the page to this folder, for any web server"),
          })
          .example("$0 serve", "Edit a test, and see its verdicts as you type")
          .example("$0 serve --emit site", "The same page as static files"),
      async (args) => finish(await (await import("./serve.js")).runServe(args)),
    )
    .command(
      "simulate [paths..]",
      "Time programs on the paper's multiprocessor",
      (command) =>
        command
          .positional("paths", {
            ...paths,
            default: [],
            demandOption: false,
          })
          .options(SIMULATE_FLAGS)
          .example(`$0 simulate "@SB" --core "sc,tso" --runs 1000`, "Which core shows SB?")
          .example("$0 simulate mine.c --core all", "What does each cost?")
          .example(`$0 simulate "@workloads" --core all --graph study.svg`, "The paper's study"),
      async (args) => finish(await (await import("./simulate.js")).runSimulate(args)),
    )
    .command(
      "worker",
      "Work for the campaigns on a queue",
      (command) =>
        command
          .options({
            queue: { ...text("The redis:// URL (required)"), demandOption: true },
            jobs: jobs("the cores"),
          })
          .example("$0 worker --queue redis://localhost:6379", "Work until Ctrl-C"),
      async (args) => finish(await (await import("./campaigns.js")).runWorker(args)),
    );
}
