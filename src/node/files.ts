import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { fileURLToPath } from "node:url";
import type { Files } from "../host/host.js";

export const files: Files = {
  shippedFolder: fileURLToPath(new URL("../..", import.meta.url)),
  exists: existsSync,
  list: (folder) => readdirSync(folder),
  read,
  write,
};

function read(path: string, limit: number): Uint8Array | undefined {
  const stats = statSync(path);
  if (!stats.isFile()) return readStream(path, limit);
  return stats.size <= limit ? readFileSync(path) : undefined;
}

/** A pipe or a device has no size and may never end, so it is read to one byte past the limit. */
function readStream(path: string, limit: number): Uint8Array | undefined {
  const descriptor = openSync(path, "r");
  const buffer = Buffer.allocUnsafe(limit + 1);
  let size = 0;
  try {
    for (let read; (read = readSync(descriptor, buffer, size, buffer.length - size, null)) > 0;) size += read;
  } finally {
    closeSync(descriptor);
  }
  return size <= limit ? Buffer.from(buffer.subarray(0, size)) : undefined;
}

function write(path: string, content: string): void {
  const temporary = `${path}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  try {
    writeFileSync(temporary, content, { flush: true });
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw error;
  }
}
