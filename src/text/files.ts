import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { randomUUID } from "node:crypto";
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

export function readInputFile(path: string): Uint8Array {
  try {
    if (statSync(path).size <= LIMITS.fileBytes) return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  throw tooLarge(path);
}

/** Leaves either the old file or the whole new one, whenever the process stops. */
export function writeFileAtomically(path: string, content: string): void {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    writeFileSync(temporary, content, { flush: true });
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw fileError("write", path, error);
  }
}
