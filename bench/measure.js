import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";
import { clearInterval, setInterval } from "node:timers";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Runs a whole process. Its peak memory is Linux's high-water mark of resident pages, and absent elsewhere. */
export function measure(command, args, limitSeconds) {
  return new Promise((resolve, reject) => {
    const began = process.hrtime.bigint();
    const child = spawn(command, args, {
      stdio: ["ignore", "pipe", "pipe"],
      timeout: limitSeconds && 1000 * limitSeconds,
    });
    const chunks = [];
    let errors = "";
    let mebibytes;
    const watch = setInterval(() => (mebibytes = peakOf(child.pid) ?? mebibytes), 20);
    child.stdout.setEncoding("utf8").on("data", (chunk) => chunks.push(chunk));
    child.stderr.setEncoding("utf8").on("data", (chunk) => (errors += chunk));
    child.on("error", reject).on("close", (code) => {
      clearInterval(watch);
      const seconds = Number(process.hrtime.bigint() - began) / 1e9;
      resolve({ seconds, mebibytes, output: chunks.join(""), errors, code, finished: !child.killed });
    });
  });
}

function peakOf(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  } catch {
    return undefined;
  }
}

export const wmm = (...args) => measure(process.execPath, [`${ROOT}dist/bin/wmm.js`, ...args]);

/** Runs the contenders in turn, several times over, and gives each one's run of median time. */
export async function medians(rounds, ...contenders) {
  const runs = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, run] of contenders.entries()) runs[index].push(await run());
  }
  return runs.map((all) => all.sort((first, second) => first.seconds - second.seconds)[rounds >> 1]);
}

export const time = (run) => (run ? `${run.finished ? "" : "over "}${run.seconds.toFixed(2)} s` : "no herd7");
export const memory = (run) => (run?.mebibytes ? `${Math.round(run.mebibytes)} MiB` : "-");
export const ratio = (first, second) =>
  first && second ? (first.seconds / second.seconds).toPrecision(3) : "-";

export function printTable(title, heading, rows) {
  console.log(`\n${title}\n`);
  for (const cells of [heading, heading.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
}
