import type { Pool } from "./job.js";

/**
 * All that the checker needs from the platform that it runs on. Each thread installs a host before it asks anything.
 * `node/host.ts` is the one for Node.
 */
export interface Host {
  readonly files: Files;
  /** The digest of the text's UTF-8. Stored campaigns depend on every bit of it. */
  digest(algorithm: "sha1" | "sha256", text: string): Uint8Array;
  /** Called when Z3 is first needed, and again after a query has been stopped, so it should keep what it loads. */
  loadZ3Build(): Promise<Z3Build>;
  /** Settles once waiting events, such as a signal to stop, have been handled. */
  nextTurn(): Promise<void>;
  /**
   * Runs synchronous work, and stops it wherever it is once the time is up. It then returns nothing.
   * A host without this has only the checks between steps, and must end the thread to stop a long query.
   */
  readonly runWithin?: <T>(milliseconds: number, work: () => T) => { readonly value: T } | undefined;
  /** A host without workers runs every job on the thread that asks. */
  readonly workers?: Workers;
}

/** A failure is thrown as an `Error`, with a POSIX `code` such as `ENOENT` if one fits. */
export interface Files {
  /** The folder that holds the package's `encodings` and `litmus`. */
  readonly shippedFolder: string;
  exists(path: string): boolean;
  /** The names in a folder. */
  list(folder: string): string[];
  /** Nothing if the file holds more than `limit` bytes. */
  read(path: string, limit: number): Uint8Array | undefined;
  /** Leaves either the old file or the whole new one, whenever the program stops. */
  write(path: string, content: string): void;
}

/** The two files of the `z3-solver` package that make up Z3. */
export interface Z3Build {
  /** `z3-built.wasm`, as a `WebAssembly.Module`. */
  readonly compiled: object;
  /** The function that `z3-built.js` exports, which is Emscripten's glue code. */
  readonly start: (options: object) => Promise<unknown>;
}

interface Workers {
  /** How many can run at once. */
  cores(): number;
  start(count: number): Promise<Pool>;
}

let installed: Host | undefined;

export function installHost(host: Host): void {
  installed = host;
}

/** Call it when the work is done, not while a module loads: the host may not be installed by then. */
export function host(): Host {
  if (!installed) throw new Error("no host is installed");
  return installed;
}
