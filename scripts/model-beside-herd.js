// Runs one cat file on folders of tests, here and in herd7, and compares the final states and the flags.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { InputError, loadModel, outcomes, parseLitmus } from "../dist/index.js";
import { herdLog } from "../dist/report/herd-log.js";
import { differences, parseLog, runHerd } from "./herd-log.js";

const [herd, libdir, modelFile, ...folders] = process.argv.slice(2);
if (folders.length === 0) {
  console.error("Usage: node scripts/model-beside-herd.js HERD7 LIBDIR MODEL.cat FOLDER...");
  process.exit(2);
}

const HERD_SECONDS = 5;

const files = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".litmus"))
    .sort()
    .map((name) => join(folder, name)),
);
const model = loadModel(modelFile, undefined, { includeFolders: [libdir] });
const totals = {
  tests: files.length,
  refused: 0,
  "without an answer from herd7": 0,
  compared: 0,
  different: 0,
};
const count = (what, file, detail) => (totals[what]++, console.log(`${file}: ${what}: ${detail}`));

for (const file of files) {
  let result, ours;
  try {
    const test = parseLitmus(readFileSync(file), file);
    result = await outcomes(test, { model, asSource: true });
    ours = herdLog(test, result);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    count("refused", file, error.problem);
    continue;
  }
  const run = runHerd(herd, libdir, modelFile, [file], HERD_SECONDS);
  const theirs = run.timedOut ? [] : parseLog(run.stdout);
  if (theirs.length === 0) {
    count("without an answer from herd7", file, run.stderr.trim() || `none in ${HERD_SECONDS} s`);
    continue;
  }
  totals.compared++;
  if (result.limit) count("different", file, result.limit);
  else if (differences(theirs, parseLog(ours)).length > 0) count("different", file, `\n${run.stdout}${ours}`);
}
console.log(
  Object.entries(totals)
    .map(([what, number]) => `${number} ${what}`)
    .join(", "),
);
process.exitCode = totals.different > 0 || totals.compared === 0 ? 1 : 0;
