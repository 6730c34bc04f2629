// The system's Chromium, for the tests of the pages and for the benchmark.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { chromium } from "playwright-core";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const folders = (process.env.PATH ?? "").split(delimiter);
const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => folders.map((folder) => join(folder, name)))
  .find((file) => existsSync(file));

/** Whether to skip what needs it. On a CI machine nothing is skipped, and starting it fails. */
export function lacksChromium() {
  if (executablePath || process.env.CI) return false;
  console.warn("Chromium is not on the PATH, so what needs a browser is skipped.");
  return true;
}

export function launchChromium() {
  if (!executablePath) throw new Error("Chromium is not on the PATH");
  return chromium.launch({ executablePath, args: FLAGS });
}
