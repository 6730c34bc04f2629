import { serve } from "../node/server.js";
import { readSite } from "../node/site.js";
import { requireWhole } from "../questions/options.js";
import { InputError } from "../text/errors.js";
import { plural } from "../text/words.js";
import { emitTo } from "./emit.js";
import { EXIT, print, printError, type ExitCode } from "./terminal.js";

/** The same each time, since a browser keeps drafts by the port. */
const DEFAULT_PORT = 8642;

export async function runServe({ port, emit }: { port?: number; emit?: string }): Promise<ExitCode> {
  if (emit !== undefined) {
    if (port !== undefined) throw new InputError("--emit starts no server, so it cannot go with --port");
    const site = readSite();
    emitTo(emit, site);
    print(`Wrote ${plural(site.size, "file")} to ${emit}. Any web server can serve them.\n`);
    return EXIT.answered;
  }
  if (port !== undefined) requireWhole("port", port, 0, 65_535);
  print(`${await serve(readSite(), port ?? DEFAULT_PORT)}\n`);
  printError("wmm: the playground is at this address until Ctrl-C\n");
  return EXIT.answered;
}
