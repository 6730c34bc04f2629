import { statSync } from "node:fs";

/** Differs after any save, whether in place or by a rename, and when the file comes or goes. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isDirectory() ? "folder" : [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
  } catch {
    return "absent";
  }
}

/** From the process that answers: a file that it is about to look at, or that it has finished. */
export type Report = { readonly path: string; readonly stamp: string } | "answered";
