import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../text/errors.js";
import type { CheckArguments } from "../check.js";
import { findInputs } from "../inputs.js";
import { errorStyle, EXIT, printError } from "../terminal.js";
import { changeOf, stampOf, type Report } from "./stamps.js";

/** An answer that a save has made pointless gets this long to finish, since a new process has to start Z3. */
const MILLISECONDS_OF_GRACE = 1500;

const say = (text: string): void => printError(`${errorStyle().dim(`wmm: ${text}`)}\n`);

/** Runs `check` whenever a test or a model that it read has changed. Only a signal or a bad option ends it. */
export async function watch(args: CheckArguments): Promise<never> {
  if (args.paths.includes("-")) throw new InputError("--watch needs files, and cannot watch standard input");
  const inputs = async (): Promise<string[]> => (await findInputs(args.paths)).map(({ file }) => file);
  const answerer = new Answerer();
  for (;;) {
    const asked = await inputs();
    const seen = new Map(asked.map((path) => [path, stampOf(path)]));
    answerer.ask(args, (path, stamp) => seen.has(path) || seen.set(path, stamp));
    await changeOf(seen, async () => (await inputs()).join("\n") !== asked.join("\n"));
    await answerer.finish();
    printError("\n");
    say(`changed at ${new Date().toTimeString().slice(0, 8)}`);
  }
}

/** Another process answers, because a query blocks its thread, and this one must be able to end it. */
class Answerer {
  private child: ChildProcess | undefined;
  private busySince: number | undefined;
  private questions = 0;
  private onFile: (path: string, stamp: string) => unknown = () => {};

  constructor() {
    process.on("exit", () => this.child?.kill("SIGKILL"));
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
      process.once(signal, () => {
        this.child?.kill("SIGKILL");
        process.kill(process.pid, signal);
      });
  }

  ask(args: CheckArguments, onFile: Answerer["onFile"]): void {
    this.onFile = onFile;
    this.questions++;
    this.busySince = performance.now();
    (this.child ??= this.start()).send(args, () => {});
  }

  /** Ends the answer that is under way, if any. */
  async finish(): Promise<void> {
    while (this.busySince !== undefined && performance.now() - this.busySince < MILLISECONDS_OF_GRACE)
      await sleep(10);
    const { child } = this;
    if (this.busySince === undefined || !child) return;
    this.child = undefined;
    child.kill("SIGKILL");
    await once(child, "exit");
    say("stopped, since a file has changed");
  }

  private start(): ChildProcess {
    const child = fork(new URL("./answerer.js", import.meta.url), {
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    child.on("message", (report: Report) => {
      if (child !== this.child) return;
      // No save can mend them. Later on they can only have come to clash with a folder's files.
      if (report === "refused options" && this.questions === 1) process.exit(EXIT.badInput);
      if (typeof report !== "string") return void this.onFile(report.path, report.stamp);
      say(`took ${Math.round(performance.now() - this.busySince!)} ms; watching until Ctrl-C`);
      this.busySince = undefined;
    });
    child.on("exit", (code, signal) => {
      if (child !== this.child) return;
      if (code === 0) process.exit();
      if (signal !== "SIGINT") say(`the checker has ended (${signal ?? code}); the next save starts another`);
      this.child = this.busySince = undefined;
    });
    return child;
  }
}
