import { join } from "pathe";
import { host } from "../host/host.js";
import { InputError } from "./errors.js";
import { LIMITS } from "./limits.js";
import { tooLarge } from "./source.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "its links go round in a circle",
};

export function fileError(verb: "read" | "write", path: string, error: unknown): InputError {
  const { code = "", message } = error as { code?: string; message: string };
  return new InputError(`cannot ${verb} ${path}: ${CAUSES[code] ?? message}`);
}

export function fileExists(path: string): boolean {
  return host().files.exists(path);
}

export function readInputFile(path: string): Uint8Array {
  let content: Uint8Array | undefined;
  try {
    content = host().files.read(path, LIMITS.fileBytes);
  } catch (error) {
    throw fileError("read", path, error);
  }
  if (!content) throw tooLarge(path);
  return content;
}

/** Leaves either the old file or the whole new one, whenever the process stops. */
export function writeFileAtomically(path: string, content: string): void {
  try {
    host().files.write(path, content);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Where a file or folder of the package is, such as `encodings/wmm.json`. Not for use while a module loads. */
export function shippedPath(...parts: string[]): string {
  return join(host().files.shippedFolder, ...parts);
}

/** The names in a folder of the package, such as `encodings`. */
export function listShipped(folder: string): string[] {
  return host().files.list(shippedPath(folder));
}
