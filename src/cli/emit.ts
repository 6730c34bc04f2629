import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../text/errors.js";
import { fileError } from "../text/files.js";

/** Writes files, by their paths in it, to the folder that `--emit` names. */
export function emitTo(folder: string, files: Iterable<readonly [string, string | Uint8Array]>): void {
  if (folder === "") throw new InputError("--emit takes the name of a folder");
  try {
    for (const [path, content] of files) {
      mkdirSync(join(folder, dirname(path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
  } catch (error) {
    throw fileError("write", folder, error);
  }
}
