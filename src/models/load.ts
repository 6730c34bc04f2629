import { extname, isAbsolute, join, parse } from "pathe";
import { InputError, type Warning } from "../text/errors.js";
import { fileExists, listShipped, readInputFile, shippedPath } from "../text/files.js";
import { Source } from "../text/source.js";
import { suggestion } from "../text/suggest.js";
import type { CatText } from "./cat/cat-file.js";
import { searchIn } from "./cat/includes.js";
import { parseTable } from "./table/table-file.js";
import type { TableModel } from "./table/table.js";

export interface ModelOptions {
  /** Folders in which to look for cat files, as with `-I`. */
  readonly includeFolders?: readonly string[];
  /** The names that are true in a cat file's `if`, as with `--variant`. */
  readonly variants?: readonly string[];
}

/** A model that has been found and read. A cat file has yet to be given an architecture's names. */
export type ModelFile = (TableModel | CatText) & { readonly shipped?: boolean };

const EXTENSIONS = [".json", ".cat"];

let pathsByName: ReadonlyMap<string, string> | undefined;

function shippedFiles(): ReadonlyMap<string, string> {
  return (pathsByName ??= new Map(
    listShipped("encodings")
      .filter((file) => EXTENSIONS.includes(extname(file)))
      .map((file) => [parse(file).name, shippedPath("encodings", file)]),
  ));
}

export function shippedModelNames(): string[] {
  return [...shippedFiles().keys()].sort();
}

/** With the shipped models that it includes written out, so that its text can be saved and used anywhere. */
function shippedText(path: string): string {
  const { text } = new Source(readInputFile(path), path);
  return text.replace(/^include "(.+)\.cat"$/gm, (line, name: string) => {
    const included = shippedFiles().get(name);
    return included?.endsWith(".cat")
      ? shippedText(included)
          .replace(/^"(.*)"/, "(* $1 *)")
          .trimEnd()
      : line;
  });
}

/** Reads a shipped model by its name, or a user's by its path. */
export function readModelFile(
  nameOrPath: string,
  warn: (warning: Warning) => void,
  { includeFolders = [], variants = [] }: ModelOptions,
): ModelFile {
  const missing = includeFolders.find((folder) => !fileExists(`${folder}/.`));
  if (missing !== undefined) throw new InputError(`cannot search ${missing} (-I): no such folder`);
  const shipped = !EXTENSIONS.includes(extname(nameOrPath).toLowerCase());
  const path = shipped ? shippedFiles().get(nameOrPath.toLowerCase()) : pathOf(nameOrPath, includeFolders);
  if (path === undefined) {
    const names = shippedModelNames();
    throw new InputError(
      `unknown model "${nameOrPath}": a model is one of ${names.join(", ")}, ` +
        `or a path that ends in ${EXTENSIONS.join(" or ")}${suggestion(nameOrPath, names)}`,
    );
  }
  const source = new Source(shipped ? shippedText(path) : readInputFile(path), path);
  if (extname(path).toLowerCase() !== ".cat") return { ...parseTable(source, warn), shipped };
  // No file or variant of the user's may change what a shipped name means.
  if (shipped) return { kind: "cat", source, variants: [], finder: () => () => undefined, shipped };
  const names = [...new Set(variants.map((name) => name.toLowerCase()))].sort();
  return { kind: "cat", source, variants: names, finder: () => searchIn(includeFolders), shipped };
}

/** As in herd, the model itself may be in one of the folders. */
function pathOf(given: string, folders: readonly string[]): string {
  if (folders.length === 0 || isAbsolute(given)) return given;
  return [given, ...folders.map((folder) => join(folder, given))].find(fileExists) ?? given;
}
