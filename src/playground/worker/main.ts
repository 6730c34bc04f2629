import { installHost, type Z3Build } from "../../host/host.js";
import { failureOf } from "../../report/error-text.js";
import { loadZ3 } from "../../smt/z3/z3.js";
import { InputError } from "../../text/errors.js";
import { browserHost } from "../host.js";
import type { Reply, Request, Setup } from "./messages.js";
import { TASKS, type OnProgress } from "./tasks.js";

const MILLISECONDS_BETWEEN_REPORTS = 200;

const reply = (message: Reply): void => postMessage(message);

// Z3's memory is of the shared kind, but it never leaves this thread. Only sending it would need the headers that
// isolate a page, so any host will do.
async function setUp({ shipped, z3 }: Setup): Promise<void> {
  const loadZ3Build = async (): Promise<Z3Build> => ({
    compiled: z3!,
    start: (await import("z3-solver/build/z3-built.js")).default,
  });
  installHost(browserHost(shipped, z3 && loadZ3Build));
  if (z3) await loadZ3();
}

let reportedAt = 0;
const onProgress: OnProgress = (progress) => {
  if (performance.now() - reportedAt < MILLISECONDS_BETWEEN_REPORTS) return;
  reportedAt = performance.now();
  reply({ progress });
};

async function answer(request: Request): Promise<void> {
  try {
    const output =
      "setup" in request ? setUp(request.setup) : TASKS[request.task](request.input as never, onProgress);
    reply({ output: await output });
  } catch (error) {
    reply({ failure: failureOf(error), isBadInput: error instanceof InputError });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data));
