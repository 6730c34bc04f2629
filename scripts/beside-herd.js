// Runs random cat models on random tests, here and in herd7, and compares the final states and the flags.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { loadModel, outcomes, parseLitmus } from "../dist/index.js";
import { herdLog } from "../dist/report/herd-log.js";
import { differences, parseLog, runHerd } from "./herd-log.js";
import { randomModel, SETS } from "./random-cat.js";
import { randomTest } from "./random-litmus.js";
import { randomFrom } from "./random.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    models: { type: "string", default: "50" },
    dialect: { type: "string", multiple: true, default: Object.keys(SETS) },
  },
});
const [herd, libdir] = positionals;
if (
  !libdir ||
  !/^\d+ [1-9]\d*$/.test(`${values.seed} ${values.models}`) ||
  !values.dialect.every((it) => it in SETS)
) {
  console.error(
    `Usage: node scripts/beside-herd.js HERD7 LIBDIR [--seed N] [--models N] [--dialect ${Object.keys(SETS).join("|")}]`,
  );
  process.exit(2);
}

const TESTS_A_MODEL = 6;

const folder = mkdtempSync(join(tmpdir(), "beside-herd-"));
let failures = 0;
for (const dialect of values.dialect) {
  const totals = { compared: 0, different: 0 };
  for (let index = 0; index < Number(values.models); index++) {
    const random = randomFrom(Number(values.seed), index);
    const atomics = random(2) === 0;
    const place = join(folder, `${dialect}-${index}`);
    const write = (name, text) => (writeFileSync(join(place, name), text), join(place, name));
    mkdirSync(place);
    const modelFile = write("random.cat", randomModel(dialect, random, { atomics }));
    const texts = Array.from({ length: TESTS_A_MODEL }, (_, test) =>
      randomTest(dialect, `T${test}`, random, { atomics }),
    );
    const files = texts.map((text, test) => write(`T${test}.litmus`, text));
    const variants = random(4) === 0 ? ["cos-opt"] : [];
    const flags = variants.flatMap((name) => ["-variant", name]);
    const theirs = runHerd(herd, libdir, modelFile, [...flags, ...files]);

    const model = loadModel(modelFile, undefined, { variants });
    let ours = "";
    for (const test of texts.map((text) => parseLitmus(text)))
      ours += herdLog(test, await outcomes(test, { model, asSource: true }));
    const different = differences(parseLog(theirs.stdout), parseLog(ours));
    totals.compared += texts.length;
    totals.different += different.length;
    if (different.length === 0) rmSync(place, { recursive: true });
    else {
      write("herd.log", theirs.stdout + theirs.stderr);
      write("wmm.log", ours);
      console.log(`${place}: ${different.join(" ")}`);
    }
  }
  console.log(`${dialect}: ${values.models} models, ${totals.compared} tests, ${totals.different} different`);
  failures += totals.different;
}
if (failures === 0) rmSync(folder, { recursive: true });
process.exitCode = failures > 0 ? 1 : 0;
