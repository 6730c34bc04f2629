// How fast the cycle-level simulator runs, and whether its memory grows with a run's length.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { inScratchFolder, memory, printTable, ROOT, time, wmm } from "./measure.js";

const LEAST_A_SECOND = 500_000;
/** The longer run may need so much more, since the collector's peaks vary. */
const MOST_GROWTH = 1.25;

async function simulated(path, core) {
  const run = await wmm("simulate", path, `--core=${core}`, "--jobs=1", "--format=json");
  if (run.code !== 0) throw new Error(`${path} did not pass on ${core}: ${run.output}${run.errors}`);
  const { instructions } = JSON.parse(run.output);
  return { ...run, instructions, rate: instructions / run.seconds };
}

const millions = (count) => `${(count / 1e6).toFixed(count < 1e7 ? 2 : 1)} M`;

function row(name, run) {
  if (run.rate < LEAST_A_SECOND) process.exitCode = 1;
  return [name, millions(run.instructions), time(run), millions(run.rate), memory(run)];
}

export async function simulator() {
  const rows = [];
  const pairs = { radix: "sc", fft: "tso-pf", lu_cb: "alpha", lu_ncb: "wmm" };
  for (const [name, core] of Object.entries(pairs))
    rows.push(row(`${name}, ${core}`, await simulated(`@${name}`, core)));

  await inScratchFolder(async (folder) => {
    const peaks = [];
    for (const sweeps of [3, 24]) {
      const path = join(folder, "ocean.c");
      writeFileSync(path, `#define SWEEPS ${sweeps}\n#include "${ROOT}workloads/ocean.c"\n`);
      const run = await simulated(path, "wmm");
      rows.push(row(`ocean with ${sweeps} sweeps, wmm`, run));
      peaks.push(run.mebibytes);
    }
    if (peaks[1] > MOST_GROWTH * peaks[0]) process.exitCode = 1;
  });
  printTable(
    "One simulation on one worker, start-up included",
    ["Workload, core", "Instructions", "Time", "A second", "Peak memory"],
    rows,
  );
}
