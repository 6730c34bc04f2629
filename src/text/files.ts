import {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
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
    const stats = statSync(path);
    if (!stats.isFile()) return readStream(path);
    if (stats.size <= LIMITS.fileBytes) return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  throw tooLarge(path);
}

/** A pipe or a device has no size and may never end. One byte past the limit is enough for a reader to refuse it. */
function readStream(path: string): Uint8Array {
  const descriptor = openSync(path, "r");
  const buffer = Buffer.allocUnsafe(LIMITS.fileBytes + 1);
  let size = 0;
  try {
    for (let read; (read = readSync(descriptor, buffer, size, buffer.length - size, null)) > 0;) size += read;
  } finally {
    closeSync(descriptor);
  }
  return Buffer.from(buffer.subarray(0, size));
}

/** Leaves either the old file or the whole new one, whenever the process stops. */
export function writeFileAtomically(path: string, content: string): void {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    writeFileSync(temporary, content, { flush: true });
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw fileError("write", path, error);
  }
}
