import { dirname, isAbsolute, join, normalize, resolve } from "pathe";
import { host } from "../../host/host.js";
import { InputError } from "../../text/errors.js";
import { fileExists, readInputFile } from "../../text/files.js";
import { Source } from "../../text/source.js";
import { BUILT_IN_FILES } from "./built-in-files.js";
import { tokenize } from "./tokens.js";

/** One `include` that a model ran, and the file that it read. It read none if that is built in, or open already. */
export interface Inclusion {
  readonly name: string;
  readonly from: string;
  readonly file?: { readonly path: string; readonly text: string };
}

/** `open` has the paths of the files that are being read, from the model's own to the one with the `include`. */
export type Finder = (name: string, open: readonly string[]) => Inclusion["file"];

export function pathBeside(file: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(file), name);
}

export function isOpen(path: string, open: readonly string[]): boolean {
  return open.some((other) => resolve(other) === resolve(path));
}

/**
 * Looks beside the including file, beside the model, and then in `folders`. One of `folders` keeps its place among
 * them, so that an earlier one can replace a part of a library, as in herd.
 */
export function searchIn(folders: readonly string[]): Finder {
  return (name, open) => {
    const near = [open.at(-1)!, open[0]!].map(dirname).filter((folder) => !isOpen(folder, folders));
    const searched = [...new Set([...near, ...folders].map(normalize))];
    const paths = (isAbsolute(name) ? [name] : searched.map((folder) => join(folder, name))).filter(
      fileExists,
    );
    const path = paths.find((found) => !isOpen(found, open));
    if (path !== undefined) {
      const source = new Source(readInputFile(path), path);
      return BUILT_IN_FILES.get(name)?.digests.includes(digestOf(source))
        ? undefined
        : { path, text: source.text };
    }
    if (paths.length > 0 || BUILT_IN_FILES.has(name)) return undefined;
    const where = isAbsolute(name) ? "" : ` in ${searched.join(" or ")}; -I FOLDER adds a folder to search`;
    throw new InputError(`cannot read ${name}: there is no such file${where}`);
  };
}

/** Comments and layout do not count. */
export function digestOf(source: Source): string {
  const words = tokenize(source).map(({ text }) => text);
  const digest = host().digest("sha256", words.join(" "));
  return Array.from(digest.subarray(0, 5), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Gives the same files again, and touches no other. */
export function replaying(includes: readonly Inclusion[]): Finder {
  let count = 0;
  return (name) => {
    const inclusion = includes[count++];
    if (inclusion?.name === name) return inclusion.file;
    throw new InputError("an include that only some architectures reach is not supported");
  };
}
