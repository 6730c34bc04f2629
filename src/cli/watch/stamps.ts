import { statSync, watch, type FSWatcher } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Many files are polled less often. */
const POLL = { leastMilliseconds: 100, shareOfTime: 0.05 };
/** For this long, a file that is gone, empty or still changing is taken to be in the middle of a save. */
const MILLISECONDS_FOR_A_SAVE = 200;
const MOST_FOLDERS_WATCHED = 32;

/** Differs after any save, whether in place or by a rename, and when the file comes or goes. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isDirectory() ? "folder" : [stats.size, stats.ino, stats.mtimeMs, stats.ctimeMs].join();
  } catch {
    return "absent";
  }
}

/** From the process that answers: a file that it is about to look at, or how it has finished. */
export type Report = { readonly path: string; readonly stamp: string } | "answered" | "refused options";

/**
 * Waits until a file no longer has its stamp, or there are other files. Polling decides, since no way of saving and no
 * file system gets past it. The system's notices only bring the next poll forward.
 */
export async function changeOf(
  stamps: ReadonlyMap<string, string>,
  hasOtherFiles: () => Promise<boolean>,
): Promise<void> {
  const changed = (): string[] =>
    [...stamps].flatMap(([path, stamp]) => [stampOf(path)].filter((now) => now !== stamp));
  let wake = (): void => {};
  const folders = [...new Set([...stamps.keys()].map((path) => dirname(path)))];
  const watchers = folders.slice(0, MOST_FOLDERS_WATCHED).flatMap((folder) => notices(folder, () => wake()));
  try {
    for (;;) {
      const began = performance.now();
      if (changed().length > 0 || (await hasOtherFiles())) break;
      const pause = Math.max(POLL.leastMilliseconds, (performance.now() - began) / POLL.shareOfTime);
      await new Promise<void>((resolve) => setTimeout((wake = resolve), pause));
    }
  } finally {
    for (const watcher of watchers) watcher.close();
  }
  const patience = performance.now() + MILLISECONDS_FOR_A_SAVE;
  for (let last = changed(); performance.now() < patience;) {
    await sleep(1);
    const now = changed();
    const isHalfSaved = now.some((stamp) => stamp === "absent" || stamp.startsWith("0,"));
    if (!isHalfSaved && now.join() === last.join()) return;
    last = now;
  }
}

function notices(folder: string, listener: () => void): FSWatcher[] {
  try {
    return [watch(folder, listener).on("error", () => {})];
  } catch {
    return [];
  }
}
