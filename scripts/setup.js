// Lets `npm start` and `npm test` work on a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import process from "node:process";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(command) {
  // Standard output belongs to the command that the user asked for.
  console.error(`Setting up: npm ${command}`);
  const { status, stdout, stderr } = spawnSync(`npm ${command}`, { shell: true, encoding: "utf8" });
  if (status === 0) return;
  console.error(stdout + stderr);
  process.exit(status ?? 1);
}

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  npm("ci --include=dev --ignore-scripts");
}

const sources = readdirSync("src", { recursive: true }).map((path) => changedAt(`src/${path}`));
if (changedAt("dist/bin/wmm.js") < Math.max(...sources)) npm("run build");
