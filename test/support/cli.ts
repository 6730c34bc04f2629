import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/bin/wmm.js");

/** Runs the built command to its end. */
export function wmm(args, options = {}) {
  const run = spawnSync(process.execPath, [MAIN, ...args], {
    cwd: ROOT,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  const json = () =>
    run.stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { code: run.status, stdout: run.stdout, stderr: run.stderr, json };
}

/** Starts a program, which is ended with the test at the latest. */
export function start(command, args) {
  const child = spawn(command, args, { cwd: ROOT });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  const ended = new Promise((resolve) =>
    child.on("close", (code, signal) => resolve({ code, signal, ...output })),
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, output, ended };
}

export const startWmm = (args) => start(process.execPath, [MAIN, ...args]);

/** A folder for this test alone, holding the given files. Gives the path of a name in it. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "wmm-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = "") => join(folder, name);
}

/** Whether an outside program is there for the tests that need it. On a CI machine it must be. */
export function hasProgram(name) {
  const isThere = spawnSync(name, ["--version"]).error === undefined;
  if (!isThere && process.env.CI) throw new Error(`${name} is not installed`);
  if (!isThere) console.warn(`Skipped the tests that need ${name}, which is not installed.`);
  return isThere;
}
