import { existsSync as exists, readdirSync, realpathSync, statSync, type Dirent } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseLitmus, type LitmusTest } from "../questions/options.js";
import { InputError, unlessRefused } from "../text/errors.js";
import { fileError, readInputFile } from "../text/files.js";
import { LIMITS } from "../text/limits.js";
import { suggestion } from "../text/suggest.js";

/** A file to read, with its content if it came from standard input, or why there is nothing to read. */
export interface Input {
  readonly file: string;
  readonly content?: Uint8Array;
  readonly problem?: string;
}

const LITMUS_FILE = /^[^.].*\.litmus$/i;
const PROGRAM_FILE = /^[^.].*\.c$/i;
const CATALOGUE = fileURLToPath(new URL("../../litmus", import.meta.url));
const WORKLOADS = fileURLToPath(new URL("../../workloads", import.meta.url));

/** The files that the PATH arguments stand for, in order. */
export async function findInputs(paths: readonly string[]): Promise<Input[]> {
  requireOneStandardInput(paths);
  const inputs: Input[][] = [];
  for (const path of paths)
    inputs.push(path === "-" ? [{ file: "-", content: await readStandardInput() }] : expand(path));
  return inputs.flat();
}

export function requireOneStandardInput(paths: readonly string[]): void {
  if (paths.filter((path) => path === "-").length > 1)
    throw new InputError("standard input (-) can be read only once");
}

/** For `simulate` alone, since no engine could check them: `@workloads` is all the shipped ones, and `@radix` one. */
export function withWorkloads(paths: readonly string[]): string[] {
  const workloads = workloadFiles();
  return paths.flatMap((path) => {
    if (!path.startsWith("@") || exists(path)) return path;
    const name = path
      .slice(1)
      .toLowerCase()
      .replace(/^workloads\/|\.c$/g, "")
      .replaceAll("-", "_");
    if (name === "workloads" || path === "@workloads/") return workloads;
    return workloads.find((file) => basename(file, ".c") === name) ?? path;
  });
}

function workloadFiles(): string[] {
  return search(WORKLOADS, PROGRAM_FILE).map(({ file }) => file);
}

export function contentOf({ file, content, problem }: Input): Uint8Array {
  if (problem) throw new InputError(problem);
  return content ?? readInputFile(file);
}

export function readTest(input: Input): LitmusTest {
  return parseLitmus(contentOf(input), input.file);
}

/** For an input that is needed twice, since it may be a pipe. If it cannot be read, the next reader says why. */
export function withContent(input: Input): Input {
  return { ...input, content: unlessRefused(() => contentOf(input)) };
}

function expand(path: string): Input[] {
  const file = path.startsWith("@") && !exists(path) ? inCatalogue(path.slice(1)) : path;
  if (!isFolder(file)) return [{ file }];
  const found = search(file, LITMUS_FILE);
  if (found.length > 0) return found;
  const hint = search(file, PROGRAM_FILE).length > 0 ? "; a .c file is read only if it is named" : "";
  return [{ file, problem: `there is no .litmus file in ${file}${hint}` }];
}

/** `@MP` is the shipped test of that name, or else the program, and `@` alone is all the tests. */
function inCatalogue(name: string): string {
  const path = join(CATALOGUE, name);
  if (exists(path)) return path;
  const files = [LITMUS_FILE, PROGRAM_FILE].flatMap((kind) =>
    search(CATALOGUE, kind).map(({ file }) => file),
  );
  const nameOf = (file: string): string => basename(file).replace(/\.(litmus|c)$/, "");
  const match =
    files.find((file) => basename(file) === name) ??
    files.find((file) => nameOf(file).toLowerCase() === nameOf(name).toLowerCase());
  if (match) return match;
  if (withWorkloads([`@${name}`])[0] !== `@${name}`)
    throw new InputError(`@${name} is too large to check: only "wmm simulate" takes a workload`);
  throw new InputError(
    `the catalogue has no test "${name}" ("wmm check @" lists them)${suggestion(name, [...files, ...workloadFiles()].map(nameOf))}`,
  );
}

function search(folder: string, kind: RegExp, above: ReadonlySet<string> = new Set()): Input[] {
  try {
    // A link may lead back to a folder that is being searched.
    const real = realpathSync(folder);
    if (above.has(real)) return [];
    const entries = readdirSync(folder, { withFileTypes: true }).sort(byName);
    return entries.flatMap((entry) => {
      const file = join(folder, entry.name);
      if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(file)))
        return search(file, kind, new Set([...above, real]));
      return kind.test(entry.name) ? [{ file }] : [];
    });
  } catch (error) {
    return [{ file: folder, problem: fileError("read", folder, error).message }];
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file will name the cause.
    return false;
  }
}

export async function readStandardInput(limit: number = LIMITS.fileBytes): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    // The reader refuses what is too large, so there is no need to wait for the rest.
    if ((size += chunk.length) > limit) break;
  }
  return Buffer.concat(chunks);
}

/** Without the extension, so that a test comes before its variants. */
function byName(first: Dirent, second: Dirent): number {
  const key = ({ name }: Dirent): string => name.replace(/\.litmus$/, "");
  return key(first) < key(second) ? -1 : 1;
}
