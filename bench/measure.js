import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { clearInterval, setInterval } from "node:timers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

export const litmusFiles = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".litmus"))
    .sort()
    .map((file) => join(folder, file));

/** A test named `NAME-allowed.litmus` or `NAME-forbidden.litmus`, under the first model of its `Expect` line. */
export const questionIn = (file) => ({
  file,
  model: /^Expect=([\w-]+)/m.exec(readFileSync(file, "utf8"))?.[1] ?? "wmm",
  expected: basename(file, ".litmus").split("-").at(-1),
});

export async function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "wmm-bench-"));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs a whole process. Its peak memory is Linux's high-water mark of resident pages, and absent elsewhere. */
export const measure = (command, args, limitSeconds) => start(command, args, limitSeconds).result;

export const secondsSince = (began) => Number(process.hrtime.bigint() - began) / 1e9;

function start(command, args, limitSeconds) {
  const began = process.hrtime.bigint();
  const child = spawn(command, args, {
    stdio: ["ignore", "pipe", "pipe"],
    timeout: limitSeconds && 1000 * limitSeconds,
  });
  const result = new Promise((resolve, reject) => {
    const chunks = [];
    let errors = "";
    let mebibytes;
    const watch = setInterval(() => (mebibytes = peakOf(child.pid) ?? mebibytes), 20);
    child.stdout.setEncoding("utf8").on("data", (chunk) => chunks.push(chunk));
    child.stderr.setEncoding("utf8").on("data", (chunk) => (errors += chunk));
    child.on("error", reject).on("close", (code) => {
      clearInterval(watch);
      const output = chunks.join("");
      const finished = !(limitSeconds && child.killed);
      resolve({ seconds: secondsSince(began), mebibytes, output, errors, code, finished });
    });
  });
  return { child, result };
}

function peakOf(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  } catch {
    return undefined;
  }
}

const startWmm = (args) => start(process.execPath, [`${ROOT}dist/bin/wmm.js`, ...args]);
export const wmm = (...args) => startWmm(args).result;

/**
 * Runs long commands in alternating turns, each stopped while another runs, so that a machine whose speed drifts
 * slows them alike. A command's time is the sum of its turns. Windows cannot stop a process, so there each has one turn.
 */
export async function wmmInTurns(...contenders) {
  const runs = contenders.map((contender) => ({ ...contender, seconds: 0 }));
  while (runs.some(({ ended }) => !ended)) {
    for (const run of runs.filter(({ ended }) => !ended)) {
      const began = process.hrtime.bigint();
      run.started?.child.kill("SIGCONT");
      const { child, result } = (run.started ??= startWmm(run.args));
      run.ended = await (process.platform === "win32"
        ? result
        : Promise.race([result, sleep(1000 * run.turnSeconds)]));
      if (!run.ended) child.kill("SIGSTOP");
      run.seconds += secondsSince(began);
    }
  }
  return runs.map(({ ended, seconds }) => ({ ...ended, seconds }));
}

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

/** A cell of a table. A difference also fails the benchmark. */
export function agreement(holds) {
  if (!holds) process.exitCode = 1;
  return holds ? "agree" : "DIFFER";
}

export function printTable(title, heading, rows) {
  console.log(`\n${title}\n`);
  for (const cells of [heading, heading.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
}
