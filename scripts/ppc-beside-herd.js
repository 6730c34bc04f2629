// Runs random PPC tests here and in herd7, and compares the final states and the dependencies.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { loadModel, outcomes, parseLitmus } from "../dist/index.js";
import { herdLog } from "../dist/report/herd-log.js";
import { differences, parseLog } from "./herd-log.js";
import { randomFrom } from "./random-cat.js";
import { DEPENDENCY_PROBE, randomPpcTest } from "./random-ppc.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" }, tests: { type: "string", default: "500" } },
});
const [herd, libdir] = positionals;
if (!libdir || !/^\d+ [1-9]\d*$/.test(`${values.seed} ${values.tests}`)) {
  console.error("Usage: node scripts/ppc-beside-herd.js HERD7 LIBDIR [--seed N] [--tests N]");
  process.exit(2);
}

const HERD_LIMIT_MS = 3000;
const folder = mkdtempSync(join(tmpdir(), "ppc-beside-herd-"));
const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
const probe = write("probe.cat", DEPENDENCY_PROBE);
let failures = 0;
for (const [title, threadCounts, ours, theirs] of [
  ["arithmetic, flags and dependencies", [1], probe, probe],
  ["power", [2, 2, 3], "power", "ppc.cat"],
]) {
  const model = loadModel(ours);
  const totals = { compared: 0, unanswered: 0, different: 0 };
  for (let index = 0; index < Number(values.tests); index++) {
    const random = randomFrom(Number(values.seed) * 100_003 + index);
    const threads = threadCounts[index % threadCounts.length];
    const text = randomPpcTest(`T${index}`, random, threads);
    const file = write(`T${threads}-${index}.litmus`, text);
    const run = spawnSync(herd, ["-set-libdir", libdir, "-model", theirs, file], {
      encoding: "utf8",
      timeout: HERD_LIMIT_MS,
    });
    if (run.error && run.error.code !== "ETIMEDOUT") throw run.error;
    // herd7 prints a symbol where it takes a value to depend on itself.
    const expected = run.error || /=S\d/.test(run.stdout) ? [] : parseLog(run.stdout);
    if (expected.length === 0) {
      totals.unanswered++;
      continue;
    }
    const test = parseLitmus(text);
    totals.compared++;
    if (differences(expected, parseLog(herdLog(test, await outcomes(test, { model })))).length === 0)
      continue;
    totals.different++;
    console.log(file);
  }
  console.log(
    `${title}: ${totals.compared} compared, ${totals.unanswered} with no answer from herd7, ${totals.different} different`,
  );
  failures += totals.compared === 0 ? 1 : totals.different;
}
if (failures === 0) rmSync(folder, { recursive: true });
process.exitCode = failures > 0 ? 1 : 0;
