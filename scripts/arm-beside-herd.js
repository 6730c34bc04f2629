// Runs random AArch64 and ARM tests here and in herd7, and compares the final states.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { outcomes, parseLitmus } from "../dist/index.js";
import { herdLog } from "../dist/report/herd-log.js";
import { differences, parseLog } from "./herd-log.js";
import { randomArithmetic, randomChain } from "./random-arm.js";
import { randomFrom } from "./random-cat.js";

const FAMILIES = {
  arithmetic: ["sc", "sc.cat", randomArithmetic],
  armv8: ["armv8", "aarch64.cat", (name, random) => randomChain("AArch64", name, random)],
  armv7: ["armv7", "arm.cat", (name, random) => randomChain("ARM", name, random)],
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    tests: { type: "string", default: "200" },
    only: { type: "string", multiple: true, default: Object.keys(FAMILIES) },
  },
});
const [herd, libdir] = positionals;
if (
  !libdir ||
  !/^\d+ [1-9]\d*$/.test(`${values.seed} ${values.tests}`) ||
  !values.only.every((it) => it in FAMILIES)
) {
  const families = Object.keys(FAMILIES).join("|");
  console.error(
    `Usage: node scripts/arm-beside-herd.js HERD7 LIBDIR [--seed N] [--tests N] [--only ${families}]`,
  );
  process.exit(2);
}

const HERD_LIMIT_MS = 20_000;
const folder = mkdtempSync(join(tmpdir(), "arm-beside-herd-"));
let failures = 0;
for (const family of values.only) {
  const [model, catFile, generate] = FAMILIES[family];
  const totals = { compared: 0, unanswered: 0, different: 0 };
  for (let index = 0; index < Number(values.tests); index++) {
    const text = generate(`T${index}`, randomFrom(Number(values.seed) * 100_003 + index));
    const file = join(folder, `${family}-${index}.litmus`);
    writeFileSync(file, text);
    const run = spawnSync(herd, ["-set-libdir", libdir, "-model", catFile, file], {
      encoding: "utf8",
      timeout: HERD_LIMIT_MS,
    });
    if (run.error && run.error.code !== "ETIMEDOUT") throw run.error;
    const expected = run.error ? [] : parseLog(run.stdout).map((test) => ({ ...test, flags: [] }));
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
    `${family}: ${totals.compared} compared, ${totals.unanswered} with no answer from herd7, ${totals.different} different`,
  );
  failures += totals.compared === 0 ? 1 : totals.different;
}
if (failures === 0) rmSync(folder, { recursive: true });
process.exitCode = failures > 0 ? 1 : 0;
